package shell

import (
	"regexp"
	"strings"
	"sync"
)

// pattern compiles a regular expression on first use, to keep start-up cheap.
func pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

var (
	iriAhead = pattern("^<[^<>\"{}|^`\\s]*>")
	// operandAhead tells the remainder in (a + b) % 2 from a comment after an atom.
	operandAhead = pattern(`^%\s*(\(|\??\w+\s*([-+*/=<>!,()]|\.(\s|$)))`)
)

// A lexer knows what the five languages have in common: brackets, strings, IRIs and comments.
// It finds where an entry ends, and leaves all judgement of the entry to the parsers.
type lexer struct {
	// shape is the text so far, with a space for each comment, "" for each string and <> for each IRI.
	shape    []byte
	last     byte   // the last of shape that is no space
	brackets []byte // the closing ones that are due
	closer   string // ends the long string or the comment that is open
	clause   bool   // the text is a rule or a goal, in which a semicolon means "or"
	broken   bool   // no more text can mend it
}

// next takes the token at line[i], and returns where the one after it starts.
func (l *lexer) next(line string, i int) int {
	rest := line[i:]
	switch c := rest[0]; {
	case l.closer != "":
		return i + l.skipTo(rest)
	case c == '#', strings.HasPrefix(rest, "//"), c == '%' && l.startsComment(rest):
		return len(line)
	case strings.HasPrefix(rest, "/*"):
		l.closer, l.shape = "*/", append(l.shape, ' ')
		return i + 2
	case c == '"', c == '\'' && (i == 0 || !inName(line[i-1]) && line[i-1] != '\''):
		return i + l.quoted(rest)
	case c == '`':
		name, _, closed := strings.Cut(rest[1:], "`")
		l.add("`" + name + "`")
		l.broken = l.broken || !closed
		return min(i+len(name)+2, len(line))
	case c == '<':
		// In ((x<3)&&y>4) the angle brackets compare.
		if iri := iriAhead().FindString(rest); iri != "" && (strings.Contains(iri, "://") || !strings.ContainsAny(iri, "()[]")) {
			l.add("<>")
			return i + len(iri)
		}
	case c == '\\' && len(rest) > 1 && i > 0 && (inName(line[i-1]) || line[i-1] == ':'):
		l.add("_") // an escape in a prefixed name
		return i + 2
	case c == '(', c == '[', c == '{':
		l.brackets = append(l.brackets, ")]}"[strings.IndexByte("([{", c)])
	case c == ')', c == ']', c == '}':
		top := len(l.brackets) - 1
		l.broken = l.broken || top < 0 || l.brackets[top] != c
		l.brackets = l.brackets[:max(top, 0)]
	case len(l.brackets) > 0:
	case strings.HasPrefix(rest, ":-") && l.last != ':', strings.HasPrefix(rest, "←"), strings.HasPrefix(rest, "?-") && l.last == 0:
		l.clause = true
	}
	l.add(rest[:1])
	return i + 1
}

func (l *lexer) add(token string) {
	l.shape = append(l.shape, token...)
	if c := token[len(token)-1]; c > ' ' {
		l.last = c
	}
}

func inName(c byte) bool {
	return c == '_' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

// startsComment tells Datalog's comment from its remainder, and from an escape in a prefixed name.
func (l *lexer) startsComment(rest string) bool {
	if l.last == ')' {
		return !operandAhead().MatchString(rest)
	}
	return !inName(l.last) && l.last != '"' && (l.last != ':' || l.shape[len(l.shape)-1] != ':')
}

// quoted takes a string, and returns how much of this line it fills.
func (l *lexer) quoted(rest string) int {
	l.add(`""`)
	if long := strings.Repeat(rest[:1], 3); strings.HasPrefix(rest, long) {
		l.closer = long
		return len(long)
	}
	l.closer = rest[:1]
	n := 1 + l.skipTo(rest[1:])
	l.broken, l.closer = l.broken || l.closer != "", ""
	return n
}

// skipTo returns the length of rest up to and with the closer, or all of it.
func (l *lexer) skipTo(rest string) int {
	for i := 0; i < len(rest); i++ {
		if rest[i] == '\\' && l.closer != "*/" {
			i++
		} else if strings.HasPrefix(rest[i:], l.closer) {
			i, l.closer = i+len(l.closer), ""
			return i
		}
	}
	return len(rest)
}

// isOpen reports whether a bracket, a string or a comment is open.
func (l *lexer) isOpen() bool { return l.closer != "" || len(l.brackets) > 0 }

// endsAt reports whether line[i], which is the next token, ends the text.
func (l *lexer) endsAt(line string, i int) bool {
	if l.isOpen() || l.broken {
		return false
	}
	// A dot that touches what follows is part of a name, a number or a directive.
	return line[i] == ';' && !l.clause || line[i] == '.' && (i+1 == len(line) || strings.IndexByte(" \t;#%/?", line[i+1]) >= 0 ||
		l.last == ')' && line[i-min(i, 1)] == ')')
}

// lacks says what the text needs to be complete.
func (l *lexer) lacks() string {
	switch {
	case l.closer != "":
		return "waiting for " + l.closer
	case len(l.brackets) > 0:
		return "waiting for " + string(l.brackets[len(l.brackets)-1:])
	case l.clause:
		return "end with a dot"
	}
	return "end with ;"
}
