package trial_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/read"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/trial/internal/rdftest"
)

// resultSet is an answer in any of the forms in which the W3C's suites give one. Yes is
// one solution that binds nothing, and a graph's triples bind s, p and o.
type resultSet struct {
	columns   []string
	solutions []map[string]rdf.Term
}

func yesOrNo(yes bool) (r resultSet) {
	if yes {
		r.solutions = append(r.solutions, nil)
	}
	return r
}

func (r *resultSet) add(row []rdf.Term) {
	solution := map[string]rdf.Term{}
	for i, term := range row {
		solution[r.columns[i]] = term
	}
	r.solutions = append(r.solutions, solution)
}

// rows lists the solutions with their columns in order of name. Each row starts with
// its rank if ordered, and otherwise with a constant, so that no row is empty.
func (r resultSet) rows(ordered bool, canonical func(rdf.Term) rdf.Term) (rows [][]rdf.Term) {
	for i, solution := range r.solutions {
		row := []rdf.Term{rdf.String("")}
		if ordered {
			row[0] = rdf.String(strconv.Itoa(i))
		}
		for _, name := range slices.Sorted(slices.Values(r.columns)) {
			row = append(row, canonical(solution[name]))
		}
		rows = append(rows, row)
	}
	return rows
}

// byValue respells a number or a language tag, and keeps the datatype.
func byValue(term rdf.Term) rdf.Term {
	if term.Lang() != "" {
		return rdf.LangString(term.Value(), strings.ToLower(term.Lang()))
	}
	switch strings.TrimPrefix(term.Datatype(), rdf.XSD) {
	case "integer", "decimal", "float", "double":
		if n, ok := new(big.Rat).SetString(term.Value()); ok {
			return rdf.Literal(n.String(), term.Datatype())
		}
	}
	return term
}

func readResults(t *testing.T, path string) resultSet {
	t.Helper()
	if decode := decoders[filepath.Ext(path)]; decode != nil {
		return decode(t, must(os.ReadFile(path))(t))
	}
	return fromTriples(must(rdftest.Rows(t, path, read.Options{}))(t))
}

var decoders = map[string]func(*testing.T, []byte) resultSet{".srx": fromXML, ".srj": fromJSON, ".tsv": fromTSV, ".csv": fromCSV}

// resultTerm is a term as the XML and JSON formats have it.
type resultTerm struct {
	XMLName  xml.Name `json:"-"`
	Type     string   `json:"type" xml:"-"`
	Value    string   `json:"value" xml:",chardata"`
	Lang     string   `json:"xml:lang" xml:"lang,attr"`
	Datatype string   `json:"datatype" xml:"datatype,attr"`
}

func (r resultTerm) term() rdf.Term {
	switch kind := r.Type + r.XMLName.Local; {
	case kind == "uri":
		return rdf.IRI(r.Value)
	case kind == "bnode":
		return rdf.Blank(r.Value)
	case r.Lang != "":
		return rdf.LangString(r.Value, r.Lang)
	case r.Datatype != "":
		return rdf.Literal(r.Value, r.Datatype)
	}
	return rdf.String(r.Value)
}

func fromXML(t *testing.T, text []byte) (r resultSet) {
	t.Helper()
	type binding struct {
		Name string     `xml:"name,attr"`
		Term resultTerm `xml:",any"`
	}
	var doc struct {
		Variables []binding `xml:"head>variable"`
		Boolean   *bool     `xml:"boolean"`
		Results   []struct {
			Bindings []binding `xml:"binding"`
		} `xml:"results>result"`
	}
	if must(0, xml.Unmarshal(text, &doc))(t); doc.Boolean != nil {
		return yesOrNo(*doc.Boolean)
	}
	for _, v := range doc.Variables {
		r.columns = append(r.columns, v.Name)
	}
	for _, result := range doc.Results {
		solution := map[string]rdf.Term{}
		for _, b := range result.Bindings {
			solution[b.Name] = b.Term.term()
		}
		r.solutions = append(r.solutions, solution)
	}
	return r
}

func fromJSON(t *testing.T, text []byte) (r resultSet) {
	t.Helper()
	var doc struct {
		Head    struct{ Vars []string }
		Boolean *bool
		Results struct{ Bindings []map[string]resultTerm }
	}
	if must(0, json.Unmarshal(text, &doc))(t); doc.Boolean != nil {
		return yesOrNo(*doc.Boolean)
	}
	r.columns = doc.Head.Vars
	for _, bindings := range doc.Results.Bindings {
		solution := map[string]rdf.Term{}
		for name, value := range bindings {
			solution[name] = value.term()
		}
		r.solutions = append(r.solutions, solution)
	}
	return r
}

func fromCells(records [][]string, term func(cell string) rdf.Term) (r resultSet) {
	r.columns = records[0]
	for _, record := range records[1:] {
		row := make([]rdf.Term, len(record))
		for i, cell := range record {
			if label, blank := strings.CutPrefix(cell, "_:"); blank {
				row[i] = rdf.Blank(label)
			} else if cell != "" {
				row[i] = term(cell)
			}
		}
		r.add(row)
	}
	return r
}

func fromCSV(t *testing.T, text []byte) resultSet {
	t.Helper()
	return fromCells(must(csv.NewReader(bytes.NewReader(text)).ReadAll())(t), rdf.String)
}

func fromTSV(t *testing.T, text []byte) resultSet {
	t.Helper()
	var records [][]string
	for line := range strings.Lines(string(text)) {
		records = append(records, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return fromCells(records, func(cell string) rdf.Term {
		return must(scan.New(&scan.Source{Text: cell}, scan.Options{Dialect: scan.Turtle}).Term())(t)
	})
}

// fromTriples reads the suites' vocabulary for results, or else takes the triples for the answer.
func fromTriples(triples [][]rdf.Term) (r resultSet) {
	const rs = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
	objects, root := map[[2]rdf.Term][]rdf.Term{}, rdf.Term{}
	for _, triple := range triples {
		objects[[2]rdf.Term(triple)] = append(objects[[2]rdf.Term(triple)], triple[2])
		if triple[2] == rdf.IRI(rs+"ResultSet") {
			root = triple[0]
		}
	}
	if root.Kind() == rdf.KindUnbound {
		r.columns = []string{"s", "p", "o"}
		for i, triple := range triples {
			if !slices.ContainsFunc(triples[:i], func(other []rdf.Term) bool { return slices.Equal(triple, other) }) {
				r.add(triple)
			}
		}
		return r
	}
	all := func(of rdf.Term, property string) []rdf.Term { return objects[[2]rdf.Term{of, rdf.IRI(rs + property)}] }
	one := func(of rdf.Term, property string) rdf.Term { return append(all(of, property), rdf.Term{})[0] }
	if answer := one(root, "boolean").Value(); answer != "" {
		return yesOrNo(answer == "true")
	}
	for _, name := range all(root, "resultVariable") {
		r.columns = append(r.columns, name.Value())
	}
	rank := func(node rdf.Term) int { n, _ := strconv.Atoi(one(node, "index").Value()); return n }
	for _, node := range slices.SortedStableFunc(slices.Values(all(root, "solution")), func(a, b rdf.Term) int { return rank(a) - rank(b) }) {
		solution := map[string]rdf.Term{}
		for _, binding := range all(node, "binding") {
			solution[one(binding, "variable").Value()] = one(binding, "value")
		}
		r.solutions = append(r.solutions, solution)
	}
	return r
}
