package scan

import (
	"strings"
	"unicode"

	"example.com/trialdb/rdf/internal/lex"
)

// IsName reports whether text can be written as a bare name: Unicode letters,
// digits and _. It knows no language's reserved words, and accepts 42.
func IsName(text string) bool { return text != "" && nameLen(text) == len(text) }

func nameLen(text string) int {
	for i, r := range text {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && (i == 0 || !unicode.IsMark(r)) {
			return i
		}
	}
	return len(text)
}

// PeekName returns the bare name that comes next, or "". The name may be the
// start of a prefixed name or a number: where a term can stand, ask
// [Scanner.AtTerm] first.
func (s *Scanner) PeekName() string {
	s.skip()
	return s.Rest()[:nameLen(s.Rest())]
}

// Name takes and returns what [Scanner.PeekName] sees.
func (s *Scanner) Name() string {
	name := s.PeekName()
	s.offset += len(name)
	return name
}

// AtKeyword reports whether word comes next in any letter case, whole, and not
// as the start of a prefixed name.
func (s *Scanner) AtKeyword(word string) bool {
	s.skip()
	rest := s.Rest()
	return len(rest) >= len(word) && strings.EqualFold(rest[:len(word)], word) &&
		nameLen(rest[len(word):]) == 0 && s.prefixLen() == 0
}

// Keyword takes word if [Scanner.AtKeyword] sees it.
func (s *Scanner) Keyword(word string) bool {
	if !s.AtKeyword(word) {
		return false
	}
	s.offset += len(word)
	return true
}

// Word is like [Scanner.Keyword], but letter case must match.
func (s *Scanner) Word(word string) bool { return s.At(word) && s.Keyword(word) }

// Backticked takes a name in backticks, in which two backticks stand for one.
func (s *Scanner) Backticked() (string, error) {
	if s.Peek() != '`' {
		return "", s.Expected("a name in backticks", "")
	}
	start := s.offset
	for i := start + 1; i < len(s.text) && s.text[i] != '\n' && s.text[i] != '\r'; i++ {
		switch {
		case s.text[i] != '`':
		case s.byteAt(i+1) == '`':
			i++
		case i == start+1:
			return "", s.errorAt(start, "the name in backticks is empty", "")
		default:
			s.offset = i + 1
			return strings.ReplaceAll(s.text[start+1:i], "``", "`"), s.checkText(start, i)
		}
	}
	return "", s.errorAt(start, "this name is never closed", "end it with a backtick on the same line")
}

// BlankLabel takes a blank node such as _:b1, and returns its label.
func (s *Scanner) BlankLabel() (string, error) {
	if !s.Accept("_:") {
		return "", s.Expected("a blank node", "")
	}
	start := s.offset
	s.offset += lex.NameLen(s.Rest(), lex.Start)
	if s.offset == start {
		return "", s.errorAt(start, "the blank node has no label", "write letters or digits after _:")
	}
	return s.text[start:s.offset], s.checkText(start, s.offset)
}
