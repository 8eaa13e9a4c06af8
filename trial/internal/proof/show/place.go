package show

import (
	"slices"
	"unicode/utf8"

	"example.com/trialdb/rdf/scan"
)

// Place is a line and a column of a text, both from 1. The zero Place is nowhere.
type Place struct {
	File         string
	Line, Column int
}

// Places turns offsets into places. It reads each text once, since a proof may cite
// every fact of a long program. The zero Places is ready to use.
type Places struct {
	marks map[*scan.Source][]mark
}

// mark is the place of one offset. Every line starts with one, and a long line has more.
type mark struct{ offset, line, column int }

// Of returns the place of pos.
func (p *Places) Of(pos scan.Pos) Place {
	if pos.Source == nil {
		return Place{}
	}
	marks, text := p.marks[pos.Source], pos.Source.Text
	if marks == nil {
		if marks = marksOf(text); p.marks == nil {
			p.marks = map[*scan.Source][]mark{}
		}
		p.marks[pos.Source] = marks
	}
	offset := min(pos.Offset, len(text))
	i, exact := slices.BinarySearchFunc(marks, offset, func(m mark, offset int) int { return m.offset - offset })
	if !exact {
		i--
	}
	return Place{pos.Source.Name, marks[i].line, marks[i].column + utf8.RuneCountInString(text[marks[i].offset:offset])}
}

func marksOf(text string) []mark {
	const spacing = 256
	marks, line, column := []mark{{0, 1, 1}}, 1, 1
	for offset, r := range text {
		if column%spacing == 0 {
			marks = append(marks, mark{offset, line, column})
		}
		if column++; r == '\n' {
			line, column = line+1, 1
			marks = append(marks, mark{offset + 1, line, column})
		}
	}
	return marks
}
