package shell

import (
	"strings"

	"example.com/trialdb/trial"
)

// A kind says what becomes of an entry.
type kind int

const (
	kindQuery kind = iota
	kindCommand
	kindUpdate
	kindRule // a rule, a fact or a directive of Datalog
	kindLet
	kindPrefix
	kindBase
	kindCut // one that a command came in the middle of, or a comment that is never closed
)

// An entry is one thing to do: a query, a definition, an update or a command.
type entry struct {
	kind  kind
	text  passage // of a command, the query that it is about
	shape string  // as the lexer gives it
	start line

	command string // without its backslash
	args    string
}

var (
	commandAhead = pattern(`^\\(\pL+|\?)`)
	// bareCommand is what newcomers type. It counts only alone on the line, and with no semicolon.
	bareCommand = pattern(`(?i)^\s*\.?(help|quit|exit)\s*$`)

	declarationShape = pattern(`(?i)^\s*@?(?:prefix\s+([^\s:]*):|(base))\s*<>\s*\.?$`)
	directiveShape   = pattern(`^\s*\.[a-z]`)
	factShape        = pattern("^\\s*(`.*`|<>|[\\pL\\pN_:.-]+)\\s*\\((?s:.*)\\)\\s*\\.$|^[\\pL_][\\pL\\pN_]*\\s*\\.$")
	letShape         = pattern("(?i)^\\s*let\\s+(`.*?`|[\\pL\\pN_]+)\\s*=")
	updateShape      = pattern(`(?i)^\s*((insert|delete)\s*(\{|data\b|where\b)|(load|clear|drop|create|add|move|copy|with)(\s*<>|\s+[\pL:]))`)
)

// A splitter cuts lines into entries. A query, an update or a let ends at a semicolon, and a rule,
// a fact or a goal at a dot, outside all brackets. A prefix needs neither, and a command or a
// directive ends with its line. A line break or an empty line ends nothing else.
type splitter struct {
	lexer
	entry   entry // the one under way
	started bool
	done    []entry
}

// take adds a line, and returns the entries that end in it.
func (s *splitter) take(l line) []entry {
	source := l.source
	if word := bareCommand().FindStringSubmatch(source); word != nil && !s.started && !s.isOpen() {
		return []entry{{kind: kindCommand, command: strings.ToLower(word[1]), start: l}}
	}
	if l.to = len(source); !s.started && !s.isOpen() && isPreprocessorLine(source) {
		return []entry{{kind: kindRule, text: passage{l}, start: l}} // for the parser to refuse
	}
	if s.started && s.closer == "" && commandAhead().MatchString(strings.TrimSpace(source)) {
		s.entry.kind = kindCut
		s.end(nil)
	}
	for i := 0; i < len(source); {
		if !s.started && s.closer == "" && source[i] == '\\' && commandAhead().MatchString(source[i:]) {
			i = s.startCommand(l, i)
			l.from = i
			continue
		}
		at, ends := i, s.endsAt(source, i)
		if ends && source[i] == ';' {
			i++
		} else if i = s.next(source, i); !s.started && s.last != 0 {
			s.started, s.entry.start, l.from = true, l, at
		}
		if !s.started && strings.HasPrefix(source[at:], "/*") {
			s.entry.start = l
		}
		if ends || source[i-1] == '>' && s.isDeclaration() {
			if l.to = i; source[at] == ';' {
				l.to = at
			}
			s.end(&l)
		}
	}
	if l.to = len(source); s.started {
		s.entry.text, s.shape = append(s.entry.text, l), append(s.shape, '\n')
		if s.broken || !s.isOpen() && (s.entry.command != "" && s.last == 0 || directiveShape().Match(s.shape)) {
			s.end(nil)
		}
	}
	done := s.done
	s.done = nil
	return done
}

// isPreprocessorLine reports whether a line such as #define looks like a comment, and is none to Datalog.
func isPreprocessorLine(source string) bool {
	if !strings.HasPrefix(strings.TrimSpace(source), "#") {
		return false
	}
	_, err := trial.Parse(trial.Datalog, strings.ToValidUTF8(source, "")+"\n?- true.")
	return err != nil
}

// isDeclaration reports whether the entry so far is a whole PREFIX or BASE.
func (s *splitter) isDeclaration() bool {
	return s.started && s.entry.command == "" && !s.isOpen() && declarationShape().Match(s.shape)
}

// startCommand takes the command at l.source[i] with its arguments, and returns where its query may start.
func (s *splitter) startCommand(l line, i int) int {
	name := commandAhead().FindString(l.source[i:])
	i += len(name)
	s.entry, s.started = entry{kind: kindCommand, command: name[1:], start: l}, true
	c := findCommand(name[1:])
	if c == nil || !c.takesQuery {
		s.entry.args = strings.TrimSuffix(strings.TrimSpace(withoutComment(l.source[i:])), ";")
		s.end(nil)
		return len(l.source)
	}
	if words := splitWords(withoutComment(l.source[i:])); c.least > 0 && len(words) > 0 {
		s.entry.args = strings.TrimSuffix(words[0], ";")
		i += strings.Index(l.source[i:], s.entry.args) + len(s.entry.args)
	}
	return i
}

// end closes the entry under way, with a last piece if that is not nil.
func (s *splitter) end(last *line) {
	e := s.entry
	if last != nil {
		e.text = append(e.text, *last)
	}
	e.shape = strings.TrimSpace(string(s.shape))
	if e.kind == kindQuery {
		e.kind = s.classify(e.shape)
	}
	// A semicolon alone is no entry, and nor is the dot after @prefix.
	if s.started && (e.shape != "." || e.command != "") {
		s.done = append(s.done, e)
	}
	s.lexer, s.entry, s.started = lexer{}, entry{}, false
}

func (s *splitter) classify(shape string) kind {
	switch declared := declarationShape().FindStringSubmatch(shape); {
	case declared != nil && declared[2] != "":
		return kindBase
	case declared != nil:
		return kindPrefix
	case strings.HasPrefix(shape, "?-"):
		return kindQuery
	case s.clause, directiveShape().MatchString(shape), factShape().MatchString(shape):
		return kindRule
	case letShape().MatchString(shape):
		return kindLet
	case updateShape().MatchString(shape):
		return kindUpdate
	}
	return kindQuery
}

// finish returns the entry that the end of the input ends, if there is one.
func (s *splitter) finish() []entry {
	if s.closer == "*/" && !s.started { // what the comment hides must not pass unnoticed
		return []entry{{kind: kindCut, start: s.entry.start}}
	}
	s.end(nil)
	return s.done
}

// lacks says what a text needs before it can run, or "" if all its entries are complete.
func lacks(text string) string {
	var s splitter
	for source := range strings.SplitSeq(text, "\n") {
		s.take(line{source: source})
	}
	if !s.started && !s.isOpen() {
		return ""
	}
	if lines := strings.Split(strings.TrimSpace(text), "\n"); bareCommand().MatchString(lines[len(lines)-1]) {
		return s.lacks() + " (Ctrl-C starts again)"
	}
	return s.lacks()
}
