package scan

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"example.com/trialdb/rdf"
)

func scanning(text string, dialect Dialect) *Scanner {
	return New(&Source{Name: "q", Text: text}, Options{Dialect: dialect, Prefixes: map[string]string{"ex": "e:", "": "d:"}})
}

func TestConstant(t *testing.T) {
	for _, c := range []struct {
		dialect    Dialect
		text, want string // the term and the rest, or the start of the error
	}{
		{query, " # note\n London)", `"London"|)`},
		{query, "Zürich_1-x", `"Zürich_1"|-x`},
		{query, "42.", "42|."},
		{query, "-3.14,", "-3.14|,"},
		{query, "007", `"007"|`},
		{query, "2nd", `"2nd"|`},
		{query, "1e5", `"1e5"|`},
		{SPARQL, "1e5", `"1e5"^^xsd:double|`},
		{SPARQL, "007", `"007"^^xsd:integer|`},
		{query, "ex:a.b.", "<e:a.b>|."},
		{query, `:a\/b%20`, "<d:a/b%20>|"},
		{query, "next::ex:p", `"next"|::ex:p`},
		{query, "p:-q", `"p"|:-q`},
		{SPARQL, "ex::p", "<e::p>|"},
		{query, `'a\tb'@en-GB x`, `"a\tb"@en-GB| x`},
		{query, `"""a"b"""^^xsd:string`, `"a\"b"|`},
		{query, `"1"^^xsd:integer`, "1|"},
		{query, `"a" ^x`, `"a"| ^x`},
		{query, "PREFIX ex: <x:> @base <http://e/a/b> . <../c>", "<http://e/c>|"},
		{query, "@prefix ex: <x:> ex:a", "<x:a>|"},
		{query, "prefix(x)", `"prefix"|(x)`},
		{query, "PREFIX ex <x:>", `q:1:8: expected a prefix and its colon, found "ex"`},
		{query, "\r\n no:a", `q:2:2: the prefix "no:" is not declared`},
		{Turtle, "xsd:a", `q:1:1: the prefix "xsd:" is not declared`},
		{query, "<a b>", "q:1:3: an IRI cannot hold ' '"},
		{query, `"a`, "q:1:1: this string is never closed"},
		{query, `"\q"`, `q:1:2: unknown escape \q`},
		{query, `"\uD800"`, `q:1:2: \uD800 is not a Unicode character`},
		{query, "\"\xFF\"", "q:1:2: the byte 0xFF is not UTF-8"},
		{query, "\x1b[2J", "q:1:1: expected a term, found the character U+001B"},
		{query, "?name", `q:1:1: expected a term, found "?name"`},
	} {
		s := scanning(c.text, c.dialect)
		var term rdf.Term
		err := s.Prologue()
		if err == nil {
			term, err = s.Constant()
		}
		got := string(term.AppendShort(nil, Standard())) + "|" + s.Rest()
		if err != nil {
			got, _, _ = strings.Cut(err.Error(), "\n")
		}
		if got != c.want {
			t.Errorf("%q gives %s, want %s", c.text, got, c.want)
		}
	}
}

func TestWordsAndComments(t *testing.T) {
	s := scanning("% a\n// b\n/* c */ JOIN joiner ex:a `a``b` x<y\n#include <x>", query)
	s.SetComments(Percent | CStyle)
	if s.Word("join") || !s.Keyword("join") || s.Keyword("join") || s.Name() != "joiner" || s.Keyword("ex") || !s.AtIRI() {
		t.Fatalf("stopped at %q", s.Rest())
	}
	iri, _ := s.IRI()
	name, _ := s.Backticked()
	if iri != "e:a" || name != "a`b" || s.Name() != "x" || s.AtIRI() || !s.Accept("<=", "<") || s.Name() != "y" || s.AtEnd() {
		t.Fatalf("read %q and %q, and stopped at %q", iri, name, s.Rest())
	}
	if err := s.Expect("."); !strings.Contains(fmt.Sprint(err), "q:4:1: the preprocessor line #include") {
		t.Error(err)
	}
}

func TestNestingIsALimit(t *testing.T) {
	s := scanning("(", query)
	for range MaxDepth {
		if err := s.Enter(); err != nil {
			t.Fatal(err)
		}
	}
	if err := s.Enter(); !errors.Is(err, ErrLimit) || errors.Is(s.Expect(")"), ErrLimit) {
		t.Errorf("got %v", err)
	}
	if s.Leave(); s.Enter() != nil {
		t.Error("Leave makes no room")
	}
}

func TestErrorShowsThePlace(t *testing.T) {
	long := strings.Repeat("a", 500)
	for text, want := range map[string]string{
		"x\n\t東京 e\u0301 !y": "q:2:8: cause\n      東京 e\u0301 !y\n             ^\n  mend",
		"\x1b[0m!\x07":       "q:1:5: cause\n  \\x1B[0m!\\x07\n         ^\n  mend",
		long + "!" + long:    "q:1:501: cause\n  ..." + long[:60] + "!" + long[:39] + "...\n  " + strings.Repeat(" ", 63) + "^\n  mend",
	} {
		if got := (Pos{&Source{"q", text}, strings.Index(text, "!")}).Error("cause", "mend").Error(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
	if got := (Pos{}).Error("cause", "").Error(); got != "cause" {
		t.Errorf("got %q", got)
	}
}

func TestSpellingReadsBack(t *testing.T) {
	prefixes := map[string]string{"ex": "e:", "xsd": rdf.XSD}
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.String(), rapid.StringMatching(`[-+0-9.e"\\]{0,4}`)).Draw(t, "text")
		iri := "e:" + rapid.StringMatching(`[-a0._:/%{é·]{0,4}`).Draw(t, "local")
		for _, term := range []rdf.Term{
			rdf.IRI(iri), rdf.String(text), rdf.LangString(text, "en"),
			rdf.Literal(text, iri), rdf.Literal(text, rdf.XSD+"integer"), rdf.Literal(text, rdf.XSD+"decimal"),
		} {
			for _, spelling := range []string{term.String(), string(term.AppendShort(nil, prefixes))} {
				for _, dialect := range []Dialect{query, SPARQL} {
					s := scanning(spelling, dialect)
					if got, err := s.Term(); got != term || !s.AtEnd() || strings.ContainsFunc(spelling, unicode.IsControl) {
						t.Fatalf("%q reads as %v, %v", spelling, got, err)
					}
				}
			}
		}
	})
}

func FuzzScanner(f *testing.F) {
	f.Add("PREFIX a: <http://e/> BASE <x/../y> a:b\\. 'x'@en \"\"\"y\"\"\"^^a:t -1.5e3 `n` _:b /* c */ # d")
	f.Fuzz(func(t *testing.T, text string) {
		for _, dialect := range []Dialect{query, SPARQL, Turtle} {
			s := scanning(text, dialect)
			s.SetComments(Percent | CStyle)
			for !s.AtEnd() {
				start := s.Pos()
				found, err := s.Declaration()
				switch {
				case found:
				case s.At("`"):
					_, err = s.Backticked()
				case s.At("_:"):
					_, err = s.BlankLabel()
				default:
					_, err = s.Constant()
				}
				if err != nil {
					if strings.ContainsFunc(strings.ReplaceAll(err.Error(), "\n", ""), unicode.IsControl) {
						t.Fatalf("%q", err)
					}
					s.Rewind(start)
					s.Advance(1)
				} else if s.Pos() == start {
					t.Fatalf("no progress at %q", s.Rest())
				}
			}
		}
	})
}
