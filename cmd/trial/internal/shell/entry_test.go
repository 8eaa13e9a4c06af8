package shell

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func split(text string) (entries []entry) {
	var s splitter
	for source := range strings.SplitSeq(text, "\n") {
		entries = append(entries, s.take(line{source: source})...)
	}
	return append(entries, s.finish()...)
}

// wholeEntries are each one entry, though a line of it may look complete.
var wholeEntries = map[string]kind{
	"SELECT * {\n ?s ?p ?o .\n ?s ?q 1 ;\n a ?c }\n\nORDER BY ?s;": kindQuery,
	"E\n  join[1,2,3'; 3=1'] E\n  minus E;":                        kindQuery,
	"ASK { ?s <http://a/#b;> '''x;\n''', \"\\\";\", ex:a\\#b };":   kindQuery,
	"ASK { FILTER((?a<3)&&?b>2) };":                                kindQuery,
	"(?x, next+, ?y) # not yet;\n OPT (?y, a, ?z);":                kindQuery,
	"next::-1/ex:a.b/ex:c%20d;":                                    kindQuery,
	"`a;b`;":                                                       kindQuery,
	"?- a(x);\n b(x), x < 1.5.":                                    kindQuery,
	"p(x') :- a(x'); % it's (so.\n b(x') /* no.\n */.":             kindRule,
	"p(y) :- a(x), y = (x + 1) % 2, x % 3 = 0.":                    kindRule,
	"p(x) ← a(x);\n b(x).":                                         kindRule,
	"raining.":                                                     kindRule,
	`hub("St. Ives").`:                                             kindRule,
	".decl a(x: number,\n y: symbol)":                              kindRule,
	"let a =\n E;":                                                 kindLet,
	"PREFIX ex:\n <http://a/#>":                                    kindPrefix,
	"@prefix : <http://a/> .":                                      kindPrefix,
	"BASE <http://a/>":                                             kindBase,
	"DELETE { ?s ?p ?o }\nWHERE { ?s ?p ?o };":                     kindUpdate,
	"drop graph ex:g;":                                             kindUpdate,
	"\\translate path E\n minus E;":                                kindCommand,
	`\why "it's" (`:                                                kindCommand,
	`\explain`:                                                     kindCommand,
}

func TestAnEntryIsNotCompleteBeforeItsEnd(t *testing.T) {
	for text, want := range wholeEntries {
		if got := split(text); len(got) != 1 || got[0].kind != want || lacks(text) != "" {
			t.Errorf("%q gives %+v and lacks %q, want one of kind %d", text, got, lacks(text), want)
		}
		for i, c := range text {
			if c == '\n' && lacks(text[:i]) == "" {
				t.Errorf("%q would run", text[:i])
			}
		}
	}
}

func TestAnEntryIsTheSameAmongOthers(t *testing.T) {
	var texts []string
	for text := range wholeEntries {
		texts = append(texts, text)
	}
	slices.Sort(texts)
	show := func(entries []entry) (shown []string) {
		for _, e := range entries {
			shown = append(shown, fmt.Sprint(e.kind, e.command, e.args, e.text.String()))
		}
		return shown
	}
	rapid.Check(t, func(t *rapid.T) {
		var script string
		var want []string
		for _, text := range rapid.SliceOf(rapid.SampledFrom(texts)).Draw(t, "entries") {
			script += text + rapid.SampledFrom([]string{"\n", "\n\n", "\n# it's;\n", "\n/* (\n*/ "}).Draw(t, "gap")
			want = append(want, show(split(text))...)
		}
		if got := show(split(script)); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestAnyTextCanBeSplit(t *testing.T) {
	pieces := strings.Split("a|.|;|\n| |'|\"|'''|`|\\|\\count|\\save|\\q|(|)|<|>|<a>|%|#|/*|*/|:-|?-|:|let |=|PREFIX |é", "|")
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), "")
		for _, e := range split(text) {
			if e.names(); !strings.Contains(text, e.text.String()) {
				t.Fatalf("%q is no part of %q", e.text, text)
			}
		}
	})
}

func TestTheHintSaysWhatIsMissing(t *testing.T) {
	for text, want := range map[string]string{
		"E": "end with ;", "E\nquit\n": "end with ; (Ctrl-C starts again)", "p(x) :- q(x);": "end with a dot", "(E join[1;": "waiting for ]", "/* a": "waiting for */", `ASK { """`: `waiting for """`,
		"": "", "# a": "", `E "open`: "", "(E]": "", "quit": "", // a text that cannot be mended goes to the parser
	} {
		if got := lacks(text); got != want {
			t.Errorf("%q lacks %q, want %q", text, got, want)
		}
	}
}
