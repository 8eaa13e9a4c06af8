// Package show writes a proof: as text for people, as JSON for programs, and as a
// picture for Graphviz. Each output is linear in the steps and their premises, and
// holds no raw control character.
package show

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"example.com/trialdb/rdf"
	"example.com/trialdb/trial/internal/proof"
)

// bufferBytes keeps the system calls of a long proof few.
const bufferBytes = 64 << 10

// speller words the parts of steps.
type speller struct {
	prefixes map[string]string
	places   Places
	rules    map[string]string // a long proof has few rules
}

func newSpeller(prefixes map[string]string) *speller {
	return &speller{prefixes: prefixes, rules: map[string]string{}}
}

// appendClaim appends what a step says, without its ground.
func (s *speller) appendClaim(buf []byte, step *proof.Step) []byte {
	switch pair := len(step.Row) == 2; {
	case step.Kind == proof.Walk && pair:
		return s.appendRow(buf, "walk from ", step.Row, " to ", "", "")
	case step.Kind == proof.Move && pair:
		return s.appendRow(buf, "", step.Row, " → ", "", "")
	case step.Kind == proof.Absent && step.Relation != "":
		return s.appendRow(appendAll(buf, "not ", visible(step.Relation)), "(", step.Row, ", ", "_", ")")
	case strings.Contains(step.Relation, " "): // an expression, which a row after it would seem part of
		return appendAll(s.appendRow(buf, "(", step.Row, ", ", "UNDEF", ") in "), visible(step.Relation))
	case step.Relation != "":
		return s.appendRow(appendAll(buf, visible(step.Relation)), "(", step.Row, ", ", "UNDEF", ")")
	case step.Kind == proof.Absent && pair && strings.HasPrefix(step.Rule, "~"):
		return appendAll(s.appendRow(buf, "no walk from ", step.Row, " to ", "", " by "), s.rule(step)[1:])
	case step.Kind == proof.Absent && len(step.Row) == 0:
		return appendAll(buf, s.rule(step), "  no match")
	case len(step.Row) == 0:
		return appendAll(buf, s.rule(step))
	case len(step.Row) == 1:
		return s.appendRow(appendAll(buf, s.rule(step)), " holds of ", step.Row, "", "UNDEF", "")
	}
	return s.appendRow(appendAll(buf, s.rule(step)), " holds of (", step.Row, ", ", "UNDEF", ")")
}

func appendAll(buf []byte, texts ...string) []byte {
	for _, text := range texts {
		buf = append(buf, text...)
	}
	return buf
}

// citesRule reports whether a step has a rule that its claim does not quote.
func citesRule(step *proof.Step) bool {
	return step.Rule != "" && step.Rule != step.Relation && (step.Relation != "" || step.Kind == proof.Walk || step.Kind == proof.Move)
}

func (s *speller) appendRow(buf []byte, before string, row []rdf.Term, between, unbound, after string) []byte {
	buf = append(buf, before...)
	for i, t := range row {
		if i > 0 {
			buf = append(buf, between...)
		}
		if t.Kind() == rdf.KindUnbound {
			buf = append(buf, unbound...)
		} else {
			buf = t.AppendShort(buf, s.prefixes)
		}
	}
	return append(buf, after...)
}

var lineBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[ \t]*\n\s*`) })

// rule returns a step's rule on one line.
func (s *speller) rule(step *proof.Step) string {
	text, known := s.rules[step.Rule]
	if !known {
		text = visible(lineBreak().ReplaceAllString(step.Rule, " "))
		s.rules[step.Rule] = text
	}
	return text
}

// place returns where a step's rule is written, or "". A path is quoted whole, so its parts need none.
func (s *speller) place(step *proof.Step) string {
	if step.Pos.Source == nil || step.Relation == "" {
		return ""
	}
	at := s.places.Of(step.Pos)
	return fmt.Sprintf("%s:%d:%d", visible(at.File), at.Line, at.Column)
}

// visible escapes what a terminal would obey.
func visible(text string) string {
	hidden := func(r rune) bool { return (r < ' ' || r > '~') && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }
	if text = strings.ToValidUTF8(text, "\uFFFD"); !strings.ContainsFunc(text, hidden) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if hidden(r) {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// forReading leaves each negation to its rule, which quotes the row already.
func forReading(steps []proof.Step) []proof.Step {
	twice := func(s proof.Step) bool { return s.Kind == proof.Absent && s.Relation != "" && s.Rule != "" }
	if slices.ContainsFunc(steps, twice) {
		steps = slices.Clone(steps)
	}
	for i, s := range steps {
		if twice(s) {
			steps[i].Relation, steps[i].Row = "", nil
		}
	}
	return steps
}
