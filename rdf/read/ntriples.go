package read

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/internal/key"
	"example.com/trialdb/rdf/internal/lex"
	"example.com/trialdb/rdf/scan"
)

// readNTriples cuts the file at line ends, and parses the pieces side by side.
func (j *job) readNTriples() error {
	idle := make(chan *tripleLines, j.Workers)
	for range j.Workers {
		idle <- newTripleLines(j.Scope, j.graphs)
	}
	for {
		// All that is already read is taken, since what stays behind is copied.
		text, err := j.in.more(0, max(j.chunk, len(j.in.text())), lineBreaks)
		if text == "" {
			return err
		}
		out, err := j.take()
		if err != nil {
			return err
		}
		text, out.text = j.in.detach(len(text), out.text)
		worker := <-idle
		out.parsing.Go(func() {
			defer func() { idle <- worker }()
			defer contain(&out.bug)
			worker.parse(out, text, j)
		})
		j.send(out)
	}
}

// tripleLines parses N-Triples, or N-Quads if graphs is set.
type tripleLines struct {
	graphs  bool
	blanks  blankScope
	source  scan.Source
	scanner *scan.Scanner
}

func newTripleLines(scope string, graphs bool) *tripleLines {
	t := &tripleLines{graphs: graphs, blanks: newBlankScope(scope)}
	t.scanner = scan.New(&t.source, scan.Options{Dialect: scan.Turtle})
	return t
}

func (t *tripleLines) parse(out *part, text string, j *job) {
	out.Keys = slices.Grow(out.Keys, len(text))
	valid := utf8.ValidString(text)
	fast := valid && !j.slow && len(text) <= scan.MaxTerm
	for i := 0; i < len(text); out.lines++ {
		keys := len(out.Ends)
		if fast {
			if next := t.ordinary(out, text, i); next > 0 {
				i = next
				settleGraph(out, keys)
				continue
			}
			out.truncate(keys)
		}
		end := lineEnd(text, i)
		line := strings.TrimPrefix(text[i:end], byteOrderMark)
		i = nextLine(text, end)
		err := t.general(out, line)
		if err == nil {
			settleGraph(out, keys)
			continue
		}
		if bad := notUTF8(line, j.report.encoding); bad != nil {
			err = bad
		}
		out.truncate(keys)
		if out.bad = append(out.bad, place(err, out.lines)); j.SkipBad == nil {
			return
		}
	}
}

// settleGraph moves the line whose keys start at first to its graph, if it names one.
func settleGraph(out *part, first int) {
	if len(out.Ends) == first+4 {
		out.Ends = out.Ends[:first+3]
		out.intoGraph(out.Keys[out.Ends[first+2]:])
	}
}

// general parses any one line.
func (t *tripleLines) general(out *part, line string) error {
	const asTurtle = "if the file is Turtle, say --input-format ttl"
	s := t.scanner
	t.source.Text = line
	if s.Reset(&t.source); s.AtEnd() {
		return nil
	}
	for position, wanted := range [...]string{"an IRI or a blank node", "an IRI", "an IRI, a blank node or a string in double quotes", ""} {
		if position == 3 && (!t.graphs || !s.At("<", "_:")) {
			break
		}
		start, mark := s.Pos(), len(out.Keys)
		switch c := s.Peek(); {
		case c == '_' && position != 1:
			label, err := s.BlankLabel()
			if err != nil {
				return err
			}
			out.Keys = t.blanks.appendLabelled(out.Keys, label)
		case c == '<', c == '"' && position == 2 && !s.At(`"""`):
			var err error
			if out.Keys, err = s.AppendTerm(out.Keys); err != nil {
				var e *scan.Error
				if errors.As(err, &e) && s.AtPrefixedName() {
					e.Mend = "this format has no prefixes; " + asTurtle
				}
				return err
			}
			if isRelative(rdf.FromKey(view(out.Keys[mark:]))) {
				return start.Error("N-Triples and N-Quads allow no relative IRI", "write it in full, or resolve it with --input-format ttl and --base")
			}
		case s.AtEnd():
			return s.Pos().Error("the line ends before "+wanted, "")
		default:
			return s.Expected(wanted, asTurtle)
		}
		out.end()
	}
	switch {
	case s.AtEnd():
		return s.Pos().Error("the triple has no dot at its end", `end the line with " ."`)
	case s.At("<", "_:") && !t.graphs:
		return s.Expected(`"."`, "a fourth term makes the line N-Quads: say --input-format nq")
	case !s.Accept("."):
		return s.Expected(`"."`, asTurtle)
	case !s.AtEnd():
		return s.Expected("the end of the line", asTurtle)
	}
	return nil
}

func isRelative(t rdf.Term) bool {
	if t.Kind() == rdf.KindIRI {
		return lex.SchemeLen(t.Value()) == 0
	}
	return lex.SchemeLen(t.Datatype()) == 0
}

// ordinary parses the line at i if it has no escape or comment, and one space or
// tab between its terms. It returns where the next line starts, or 0 to give up.
// The text is valid UTF-8.
func (t *tripleLines) ordinary(out *part, text string, i int) int {
	keys := out.Keys
	for position := 0; position < 3 || position == 3 && t.graphs && i < len(text) && text[i] != '.'; position++ {
		if i+8 > len(text) {
			return 0
		}
		switch c := text[i]; {
		case c == '<':
			end := iriEnd(text, i+1)
			if end == 0 {
				return 0
			}
			keys, i = append(keys, text[i:end]...), end+1 // the bracket is the key's tag
		case c == '"' && position == 2:
			if keys, i = appendOrdinaryLiteral(keys, text, i); i == 0 {
				return 0
			}
		case c == '_' && text[i+1] == ':' && position != 1:
			label := text[i+2:][:lex.NameLen(text[i+2:], lex.Start)]
			if label == "" {
				return 0
			}
			keys, i = t.blanks.appendLabelled(keys, label), i+2+len(label)
		default:
			return 0
		}
		out.Ends = append(out.Ends, uint32(len(keys)))
		if i < len(text) && (text[i] == ' ' || text[i] == '\t') {
			i++
		}
	}
	if i+1 >= len(text) || text[i] != '.' || text[i+1] != '\n' && text[i+1] != '\r' {
		return 0
	}
	out.Keys = keys
	return nextLine(text, i+1)
}

// iriEnd returns the offset of the > that closes the absolute IRI at i, or 0 if
// the IRI is anything but ordinary.
func iriEnd(text string, i int) int {
	const http = 'h' | 't'<<8 | 't'<<16 | 'p'<<24 | ':'<<32
	if i+8 > len(text) || lex.Word(text, i)&(1<<40-1) != http && lex.SchemeLen(text[i:]) == 0 {
		return 0
	}
	if i = lex.SkipIRI(text, i); i == len(text) || text[i] != '>' {
		return 0
	}
	return i
}

// appendOrdinaryLiteral returns the offset after the literal at start, or 0 if it
// holds an escape.
func appendOrdinaryLiteral(keys []byte, text string, start int) ([]byte, int) {
	i := lex.SkipText(text, start+1, '"')
	if i+1 >= len(text) || text[i] != '"' {
		return keys, 0
	}
	value, next := text[start+1:i], i+1
	switch rest := text[next:]; {
	case rest[0] == '@':
		n := lex.LangLen(rest[1:])
		if n == 0 {
			return keys, 0
		}
		keys, next = append(append(append(keys, key.Lang), rest[1:1+n]...), 0), next+1+n
	case strings.HasPrefix(rest, "^^<"):
		end := iriEnd(text, next+3)
		if end == 0 {
			return keys, 0
		}
		keys, next = key.AppendDatatype(keys, text[next+3:end]), end+1
	default:
		keys = append(keys, key.String)
	}
	return append(keys, value...), next
}
