package scan

import (
	"maps"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/internal/lex"
)

// Standard returns a new map of the prefixes that every query knows: rdf, rdfs,
// xsd and owl.
func Standard() map[string]string {
	return map[string]string{"rdf": rdf.RDF, "rdfs": rdf.RDFS, "xsd": rdf.XSD, "owl": rdf.OWL}
}

// Declared returns a copy of the prefixes that the text has declared so far.
func (s *Scanner) Declared() map[string]string { return maps.Clone(s.declared) }

// Base returns the IRI that relative IRIs now resolve against.
func (s *Scanner) Base() string { return s.options.Base }

// Prologue takes any number of declarations.
func (s *Scanner) Prologue() error {
	for {
		if found, err := s.Declaration(); !found || err != nil {
			return err
		}
	}
}

// Declaration takes one PREFIX, BASE, @prefix or @base declaration, if one comes
// next. In the zero [Dialect] prefix and base remain free as names, and the dot
// after a declaration is optional.
func (s *Scanner) Declaration() (found bool, err error) {
	start, lenient := s.Pos(), s.options.Dialect == query
	var prefix string
	dotted := s.Peek() == '@'
	switch {
	case s.Word("@prefix"), s.Keyword("prefix"):
		s.skip()
		n := s.prefixLen()
		if n == 0 && lenient && !dotted && s.Peek() != '<' && !s.atNameThenIRI() {
			s.Rewind(start)
			return false, nil
		} else if n == 0 {
			return true, s.Expected("a prefix and its colon", "write it as in PREFIX ex: <http://example.org/>")
		}
		prefix = s.Rest()[:n]
		s.offset += n
	case s.Word("@base"), s.Keyword("base"):
		if lenient && !dotted && s.Peek() != '<' {
			s.Rewind(start)
			return false, nil
		}
	default:
		return false, nil
	}
	if s.Peek() != '<' {
		return true, s.Expected("an IRI in angle brackets", "")
	}
	iri, err := s.IRI()
	if err != nil {
		return true, err
	}
	if dotted && !lenient {
		if err := s.Expect("."); err != nil {
			return true, err
		}
	} else if lenient && s.Peek() == '.' && nameLen(s.Rest()[1:]) == 0 {
		s.offset++
	}
	s.declare(prefix, iri)
	return true, nil
}

// atNameThenIRI recognises a prefix that lacks its colon.
func (s *Scanner) atNameThenIRI() bool {
	defer s.Rewind(s.Pos())
	return s.Name() != "" && s.Peek() == '<'
}

// declare binds a prefix, given with its colon, or else the base.
func (s *Scanner) declare(prefix, iri string) {
	if prefix == "" {
		s.options.Base = iri
		return
	}
	if s.declared == nil {
		s.declared = map[string]string{}
	}
	s.declared[strings.Clone(prefix[:len(prefix)-1])] = iri
}

// AtPrefixedName reports whether a name such as ex:a or :a comes next.
func (s *Scanner) AtPrefixedName() bool {
	s.skip()
	return s.prefixLen() > 0
}

// prefixLen returns the length of the prefix that starts here, with its colon, or 0.
func (s *Scanner) prefixLen() int {
	if s.plainFrom <= s.offset && s.offset < s.plainTo {
		return 0
	}
	colon := s.offset + lex.NameLen(s.Rest(), lex.Letter)
	next := s.byteAt(colon + 1)
	if s.byteAt(colon) != ':' || s.options.Dialect == query && (next == ':' || next == '-') {
		s.plainFrom, s.plainTo = s.offset, colon
		return 0
	}
	return colon + 1 - s.offset
}

func (s *Scanner) namespace(prefix string) (string, error) {
	if namespace, ok := s.declared[prefix]; ok {
		return namespace, nil
	}
	if namespace, ok := s.options.Prefixes[prefix]; ok {
		return namespace, nil
	}
	namespace, ok := Standard()[prefix]
	if ok && s.options.Dialect != Turtle {
		return namespace, nil
	}
	prefix = shorten(prefix)
	mend := "declare it first: PREFIX " + prefix + ": <" + namespace + ">"
	if !ok {
		mend = "declare it first, as in PREFIX " + prefix + ": <http://example.org/>"
	}
	if strings.HasPrefix(s.Rest(), prefix+"://") {
		mend = "put a whole IRI in angle brackets"
	}
	return "", s.errorAt(s.offset, `the prefix "`+prefix+`:" is not declared`, mend)
}

// appendPrefixed takes the prefixed name whose prefix is n bytes long.
func (s *Scanner) appendPrefixed(dst []byte, n int) ([]byte, error) {
	namespace, err := s.namespace(s.Rest()[:n-1])
	if err != nil {
		return dst, err
	}
	dst = append(dst, namespace...)
	text, start := s.text, s.offset+n
	done, end := start, start // text[done:end] is yet to be copied, and ends in no dot
	for i := start; i < len(text); {
		if i > start && lex.ASCIIPart(text[i]) {
			for i++; i < len(text) && lex.ASCIIPart(text[i]); {
				i++
			}
			end = i
			continue
		}
		c, size := text[i], 1
		switch {
		case lex.ASCIIPart(c) && c != '-', c == ':':
		case c == '.' && i > start:
			i++
			continue
		case c == '%' && hexValue(s.byteAt(i+1)) >= 0 && hexValue(s.byteAt(i+2)) >= 0:
			size = 3
		case c == '\\' && strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, s.byteAt(i+1)) >= 0:
			dst = append(dst, text[done:i]...)
			done, size = i+1, 2
		default:
			var r rune
			r, size = utf8.DecodeRuneInString(text[i:])
			if size == 1 || !lex.Part(r) || i == start && !lex.Start(r) {
				i = len(text)
				continue
			}
		}
		i += size
		end = i
	}
	if end-start > MaxTerm {
		return dst, s.tooLong(s.offset)
	}
	s.offset = end
	return append(dst, text[done:end]...), nil
}
