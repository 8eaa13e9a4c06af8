// Package key fixes the layout of a term's key, so that readers can build keys
// in place, without making a Term for each.
package key

// A key's first byte. Keys are stored in databases, so these never change.
const (
	IRI     = '<' // then the IRI
	Blank   = '_' // then the label
	String  = '"' // then the text
	Integer = 'i' // then the spelling
	Decimal = 'd' // then the spelling
	Lang    = '@' // then the language, a zero byte and the text
	Typed   = '^' // then the datatype, a zero byte and the spelling
)

// XSD is the namespace of the datatypes that have a tag of their own.
const XSD = "http://www.w3.org/2001/XMLSchema#"

// AppendDatatype appends what precedes the spelling in a typed literal's key.
func AppendDatatype(dst []byte, datatype string) []byte {
	switch datatype {
	case XSD + "string":
		return append(dst, String)
	case XSD + "integer":
		return append(dst, Integer)
	case XSD + "decimal":
		return append(dst, Decimal)
	}
	return append(append(append(dst, Typed), datatype...), 0)
}

// OfPlain returns Integer or Decimal if text is a number in its plain form
// (42, -7, 3.14), and String otherwise (007, +1, 1e5, .5).
func OfPlain(text string) byte {
	i := 0
	if text != "" && text[0] == '-' {
		i++
	}
	start := i
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	switch {
	case i == start, text[start] == '0' && i > start+1:
		return String
	case i == len(text):
		return Integer
	case text[i] != '.' || i+1 == len(text):
		return String
	}
	for i++; i < len(text); i++ {
		if text[i]-'0' > 9 {
			return String
		}
	}
	return Decimal
}
