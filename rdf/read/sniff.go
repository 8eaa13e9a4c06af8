package read

import (
	"strings"

	"example.com/trialdb/rdf/scan"
)

// chooseFormat trusts the options, then the extension, then the text. The
// extensions .txt and .dat promise too little to rule out RDF, and .owl is used
// for Turtle as well as for RDF/XML.
func (j *job) chooseFormat(sample string) Format {
	if j.Format != "" {
		return j.Format
	}
	_, byName := Name(j.path)
	if byName != "" && byName != Plain && byName != RDFXML {
		return byName
	}
	if j.Delimiter == "" {
		if byText := sniffRDF(sample, j.SkipBad != nil); byText != "" {
			return byText
		}
	}
	if byName == "" && strings.HasPrefix(sample, "?") && !strings.ContainsAny(sample[:lineEnd(sample, 0)], ",; ") {
		return TSV
	}
	if byName == "" {
		return Plain
	}
	return byName
}

// sniffRDF returns the RDF format that sample is in, or "". Triples with faults
// among them count as N-Triples if bad lines are to be skipped, and otherwise as
// Turtle, which takes all that N-Triples does.
func sniffRDF(sample string, skipping bool) Format {
	s := scan.New(&scan.Source{Text: sample}, scan.Options{Dialect: scan.Turtle})
	if found, err := s.Declaration(); found && (err == nil || strings.HasPrefix(strings.TrimSpace(sample), "@")) {
		return Turtle
	}
	s.Reset(&scan.Source{Text: sample})
	switch {
	case s.At("<?xml", "<rdf:RDF", "<!DOCTYPE", "<!--"):
		return RDFXML
	case s.Accept("[") && !s.At("{"):
	case s.Accept("{"):
		if s.At(`"`, "}") {
			return JSONLD
		}
		return ""
	case !s.At("<", "_:", "("):
		return ""
	}
	var scratch part
	lines := newTripleLines("")
	triples, others, closed := 0, 0, false
	for line := range contentLines(sample) {
		if scratch.truncate(0); lines.general(&scratch, line) == nil {
			triples++
			continue
		}
		if others++; triples == 0 && isQuad(line) {
			return NQuads
		}
		closed = closed || endsStatement(line)
	}
	switch {
	case triples > 0 && (others == 0 || skipping && triples >= others):
		return NTriples
	case triples > 0 || closed:
		return Turtle
	}
	return ""
}

func endsStatement(line string) bool {
	rest, dotted := strings.CutSuffix(line, ".")
	return dotted && (rest == "" || strings.ContainsAny(rest[len(rest)-1:], " \t>\"])")) || strings.HasSuffix(line, " ;")
}

func isQuad(line string) bool {
	s := scan.New(&scan.Source{Text: line}, scan.Options{Dialect: scan.Turtle})
	for range 4 {
		var err error
		if s.At("_:") {
			_, err = s.BlankLabel()
		} else {
			_, err = s.Term()
		}
		if err != nil {
			return false
		}
	}
	return s.Accept(".")
}
