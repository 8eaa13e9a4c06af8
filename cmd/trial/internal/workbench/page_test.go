package workbench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/trialdb/cmd/trial/internal/server"
	"example.com/trialdb/cmd/trial/internal/workbench"
	"example.com/trialdb/trial"
)

// routes and queryQ are those of docs/walkthrough.md.
const (
	routes = `subject,predicate,object
St. Andrews,Bus Op 1,Edinburgh
Edinburgh,Train Op 1,London
London,Train Op 2,Brussels
Bus Op 1,part_of,NatExpress
Train Op 1,part_of,EastCoast
Train Op 2,part_of,Eurostar
EastCoast,part_of,NatExpress
`
	queryQ = "let legs = (E join[1,3',3; 2=1'])*;\n(legs join[1,2,3'; 3=1', 2=2'])*"

	pets = `@prefix ex: <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
[] ex:knows ex:ann .
ex:ann ex:knows ex:bob ; ex:age 41 ; ex:name "Änn"@de .
ex:bob ex:owns ex:rex .
ex:rex a ex:Dog .
ex:Dog rdfs:subClassOf ex:Animal .
`
	roads = "from,to\nAyr,Bath\nBath,Cork\n"
)

// chain returns the table of the edges from 0 to 1, 1 to 2, and so on.
func chain(edges int) string {
	var table strings.Builder
	for i := range edges {
		fmt.Fprintf(&table, "%d\t%d\n", i, i+1)
	}
	return table.String()
}

func TestQueryQIsAnsweredProvedExplainedAndTranslated(t *testing.T) {
	p := open(t, "E.csv", routes)
	p.expect(`texts("#relations span")`, `["E","3 columns","7 rows"]`)
	p.click("#relations button", "E")
	p.see("#status", "7 rows")
	p.run(queryQ)
	p.see("#status", "13 rows")
	p.expect(`texts("th")`, `["#","s","p","o"]`)

	p.click("tbody tr", "St. Andrews\tNatExpress\tLondon")
	p.see("#proof-note", "12 steps")
	p.expect(`labels("proof", ".stored")`, `["E(Bus Op 1, part_of, NatExpress)","E(EastCoast, part_of, NatExpress)",`+
		`"E(Edinburgh, Train Op 1, London)","E(St. Andrews, Bus Op 1, Edinburgh)","E(Train Op 1, part_of, EastCoast)"]`)
	p.expect(`drawn("proof").edges().map((e) => e.source().position("y") > e.target().position("y")).filter(Boolean).length`, "11")
	p.click("#proof-text-tab", "")
	p.see("#proof-lines", `└─ E("EastCoast", "part_of", "NatExpress")  stored`)
	p.click("#proof-close", "")

	p.click("#graph-tab", "")
	p.wait(`labels("graph", "edge").length === 13`)
	p.expect(`[labels("graph", "node").length, text("#graph-note")]`, `[10,"13 rows"]`)
	eval[int](p, `drawn("graph").edges("[label='Eurostar']").emit("tap").length`)
	p.see("#proof-lines", `("London", "Eurostar", "Brussels")`)

	p.click("#plan-tab", "")
	p.see("#plan-text", "legs(x1, y3, x3) :- legs(x1, x2, x3), E(x2, _, y3).")
	p.see("#plan-text", "Stratum 2, Ans: recursive")
	p.click("#analyze", "")
	p.see("#plan-text", "Answer: 13 rows")

	p.click("#translation-tab", "")
	p.see("#translation-text", "?- Ans(s, p, o).")
	p.choose("target", "sparql")
	p.see("#translation-text .failure", "datalog")
	p.choose("target", "datalog")
	p.click("#adopt", "")
	p.see(".cm-content", "?- Ans(s, p, o).")
	p.click("#run", "")
	p.wait(`all("tbody tr").length === 13`)

	p.do(chromedp.EmulateViewport(375, 700))
	p.click("tbody tr", "Brussels")
	p.see("#proof-lines", "Brussels")
	p.expect(`document.documentElement.scrollWidth <= 375`, "true")
}

func TestTheKeyboardReachesAProof(t *testing.T) {
	p := open(t, "roads.csv", roads)
	p.press("?- roa")
	p.see(".cm-tooltip-autocomplete", "roads")
	p.press(kb.Escape + "ds(a, b).")
	p.press(kb.Enter, chromedp.ModifierCtrl)
	p.see("#status", "2 rows")
	p.expect(`texts(".cm-line")`, `["?- roads(a, b)."]`)

	p.see("#language", "Detect: Datalog") // by now no fault of the unfinished text is a stop for Tab
	p.press(kb.Tab)
	p.expect(`document.activeElement.id`, `"table-tab"`)
	p.press(kb.Tab + kb.ArrowDown + kb.Enter)
	p.wait(`labels("proof", "node").join().includes("(Bath, Cork)")`)
	p.press(kb.Tab, chromedp.ModifierShift)
	p.press(kb.ArrowRight)
	p.wait(`labels("graph", "node").join() === "Ayr,Bath,Cork"`)
	p.expect(`all("button, select, input").filter((e) => !e.ariaLabel && !e.labels?.length && !(e.matches("button") && e.innerText)).length`, "0")
}

func TestTheEditorKnowsEachLanguage(t *testing.T) {
	p := open(t, "pets.ttl", pets)
	for _, c := range []struct{ query, language, keywords, comments string }{
		{"select[2=ex:knows](E) union E # both", "TriAL*", `["select","union"]`, `["# both"]`},
		{"% odd\np(x) :- E(_, _, x), x % 2 = 1, not E(x, _, _). /* end */", "Datalog", `["not"]`, `["% odd","/* end */"]`},
		{"next::ex:knows+/edge", "Path", `["next","edge"]`, `[]`},
		{"(?x, next, ?y) OPT (?y, ex:owns, ?z)", "nSPARQL", `["next","OPT"]`, `[]`},
		{"select * { ?x a ?c FILTER (?c != 'where # not') }", "SPARQL", `["select","a","FILTER"]`, `[]`},
	} {
		p.write(c.query)
		p.wait(`document.getElementById("language").selectedOptions[0].text === ` + quote("Detect: "+c.language))
		p.expect(`[texts("#editor .tok-keyword"), texts("#editor .tok-comment")]`, "["+c.keywords+","+c.comments+"]")
	}
	p.choose("language", "datalog")
	p.see("#faults", "error")

	// Each of the dogs is two UTF-16 units, and four bytes.
	p.write("p(x) :- E(x, _, _).\n" + `q(x) :- p(x), x != "é🐕🐕", nowhere(x).`)
	p.see("#faults .error", "2:27")
	p.expect(`texts(".cm-lintRange-error")`, `["nowhere"]`)
	p.write(`p(x) :- E(x, _, _), E(x, lonely, _).`)
	p.see("#faults .warning", "lonely")
	p.expect(`[all(".cm-lintRange-warning").length, all(".cm-lintRange-error").length]`, "[1,0]")

	p.write("")
	p.press("ASK { ?x rd")
	p.see(".cm-tooltip-autocomplete", "rdfs:")
}

func TestAFaultInTheServersRulesMarksNothingInTheEditor(t *testing.T) {
	p := open(t)
	rules, err := trial.ParseReader(trial.Datalog, "own.dl", strings.NewReader("r(1).\nodd(x) :- r(x), nowhere(x)."))
	if err != nil {
		t.Fatal(err)
	}
	p.mu.Lock()
	p.server = server.New(server.Config{DB: trial.OpenMemory(), Options: []trial.QueryOption{trial.Rules(rules)}, Pages: workbench.Handler()})
	p.mu.Unlock()
	p.write("?- odd(x),\n   x != 1234567890123456789.")
	p.see("#faults", "own.dl:2:17 ")
	p.expect(`all(".cm-lintRange, #faults button").length`, "0")
}

func TestAGraphIsReadableOnANarrowScreen(t *testing.T) {
	p := open(t, "pets.ttl", pets)
	p.do(chromedp.EmulateViewport(375, 800))
	p.run("E")
	p.click("#graph-tab", "")
	p.wait(`labels("graph", "edge").length === 7`)
	p.expect(`drawn("graph").zoom() > 0.7`, "true")
}

func TestRDFSDecidesAYesOrNo(t *testing.T) {
	p := open(t, "pets.ttl", pets)
	p.run("ASK { ex:rex a ex:Animal }")
	p.see(".verdict", "No")
	p.click("#rdfs", "")
	p.click("#run", "")
	p.see(".verdict", "Yes")
	p.click("#rows button", "proof")
	p.wait(`labels("proof", ".stored").join() === "E(ex:Dog, rdfs:subClassOf, ex:Animal),E(ex:rex, rdf:type, ex:Dog)"`)

	// The address keeps the question, and opening it evaluates only what the examples need.
	p.wait(`location.hash.includes("rdfs=true")`)
	p.do(chromedp.Reload())
	p.wait(`all("#examples button").length > 0 && text("#language").includes("Detect: SPARQL")`)
	p.expect(`[text(".cm-content"), document.getElementById("rdfs").checked, text("#status")]`, `["ASK { ex:rex a ex:Animal }",true,""]`)
	p.expect(`performance.getEntriesByName(new URL("query", location).href).length`, "2")
}

func TestAProofDrawsWalksAndNegations(t *testing.T) {
	p := open(t, "pets.ttl", pets)
	p.run(`?- (ex:ann, next/ex:owns, pet), !E(pet, ex:age, _), pet != ex:bob.`)
	p.click("tbody tr", "ex:rex")
	p.see("#proof-note", "steps")
	p.expect(`[".move", ".absent", ".condition"].map((kind) => labels("proof", kind))`,
		`[["ex:ann → ex:bob by next","ex:bob → ex:rex by next::ex:owns"],["!E(ex:rex, ex:age, _) no match"],["ex:rex != ex:bob"]]`)
	p.expect(`labels("proof", "edge").filter(Boolean)`, `["1","2"]`)
	eval[int](p, `drawn("proof").nodes(".move").last().emit("tap").length`)
	p.see("#proof-step", "next::ex:owns")

	// Another column can be the arrows' end, and a loop is drawn too.
	p.run(`SELECT * { VALUES (?a ?b ?c) { (1 1 UNDEF) (1 2 UNDEF) } }`)
	p.click("#graph-tab", "")
	p.wait(`labels("graph", ".unbound").length === 2`)
	p.choose("graph-to", "b")
	p.wait(`labels("graph", "node").join() === "1,2" && labels("graph", ":loop").length === 1`)
}

func TestEveryExampleHasRows(t *testing.T) {
	for name, files := range map[string][]string{
		"RDF":          {"pets.ttl", pets},
		"blank nodes":  {"blank.ttl", "[] <urn:p> [] ."},
		"named graphs": {"g.nq", "<urn:a> <urn:p> <urn:b> <urn:g> .\n"},
		"triple table": {"E.csv", routes},
		"edge tables":  {"reach.csv", roads, "union.tsv", "1\t7\t2\n2\t7\t1\n" + strings.ReplaceAll(chain(2100), "\t", "\tx\t")},
		"empty":        {},
	} {
		t.Run(name, func(t *testing.T) {
			p := open(t, files...)
			p.expect(`await (async () => {
				const failed = [];
				for (const example of all("#examples button")) {
					example.click();
					while (text("#status") === "Running…") await new Promise((next) => setTimeout(next, 2));
					if (!all("tbody tr").length) failed.push(text(".cm-content") + text("#failure"));
				}
				return failed;
			})()`, "[]")
		})
	}
}

func TestEveryKindOfTermIsShownAsTextAndProved(t *testing.T) {
	const markup = `<img src=/planted onerror=alert(1)><b>bold</b>`
	p := open(t, "odd.ttl", `<urn:s> <urn:p> "`+markup+`", "42", 42, "042"^^<http://www.w3.org/2001/XMLSchema#integer>,
		"", "a\tb\u202E\"", "chat"@fr, true, [], <javascript:alert(1)> .`, "a<i>name.csv", roads)
	p.see("#relations", "a<i>name")
	p.run("SELECT ?constructor ?o { ?s ?p ?o }")
	p.expect(`texts("td:nth-child(3)").map((cell) => cell.replace(/^_:.*/, "_:")).sort()`,
		`["\"\"","\"042\"^^xsd:integer","\"42\"","\"<img src=/planted onerror=alert(1)><b>bold</b>\"","\"a\\tb\\u202E\\\"\"",`+
			`"\"chat\"@fr","\"true\"^^xsd:boolean","42","<javascript:alert(1)>","_:"]`)
	for i := range 10 {
		p.click(fmt.Sprintf("tbody tr:nth-child(%d)", i+1), "")
		p.see("#proof-note", "steps")
	}
	p.click("tbody tr", "bold")
	p.click("#proof-text-tab", "")
	p.see("#proof-lines", markup)

	p.run("`" + markup + "` union E")
	p.see("#failure", markup)
	p.see("#faults", markup)
	p.write(`?- E(x, _, "` + markup + `").`)
	p.click("#plan-tab", "")
	p.see("#plan-text", markup)
	p.click("#translation-tab", "")
	p.see("#translation-text", markup)

	p.expect(`document.querySelectorAll("main img[src], b, i, a").length`, "0")
	if arrived, _ := p.traffic("/planted"); arrived > 0 {
		t.Error("the page fetched an image that the data names")
	}

	// Were our code ever to slip, the browser would refuse the markup.
	p.expect(`await (async () => { document.body.innerHTML = "<b>bold</b>" })().catch((error) => error.name)`, `"TypeError"`)
	p.until("the refusal is logged", func() bool {
		problems := p.takeProblems()
		for _, problem := range problems {
			if !strings.Contains(problem, "TrustedHTML") {
				t.Error(problem)
			}
		}
		return len(problems) > 0
	})
}

func TestAHugeAnswerAndALongProofAreShownInPart(t *testing.T) {
	p := open(t, "link.tsv", chain(1000))
	const closure = "far(x, y) :- link(x, y). far(x, z) :- far(x, y), link(y, z). "
	p.run(closure)
	p.see("#status", "Only the first 10,000 rows")
	p.expect(`[all("tbody tr").length, text("#page")]`, `[100,"1–100 of the first 10,000"]`)
	p.click("#next", "")
	p.expect(`[texts("td.ordinal")[0], text("#page")]`, `["101","101–200 of the first 10,000"]`)
	p.click("#count", "")
	p.see("#status", "The first 10,000 of 500,500 rows")
	p.click("#graph-tab", "")
	p.see("#graph-note", "Only the first 150 rows")
	p.wait(`labels("graph", "edge").length === 150`)

	p.click("#table-tab", "")
	p.run(closure + "?- far(0, 1000).")
	p.click("#rows button", "proof")
	p.see("#proof-note", "60 of 2,001 steps drawn")
	p.wait(`labels("proof", ".omitted").length > 0`)
	p.click("#proof-text-tab", "")
	p.see("#proof-lines", "left out")

	// 1,000 cells of 20,000 characters are more than the page holds.
	p.run(`?- link(x, _), y = cat("` + strings.Repeat("long ", 4000) + `", to_string(x)).`)
	p.see("#status", "Only the first")
	p.expect(`[all("tbody tr").length, texts("td:nth-child(3)")[0].length <= 300]`, "[100,true]")
}

func TestCancelEndsTheQueryOnTheServer(t *testing.T) {
	p := open(t, "link.tsv", chain(1000))
	p.write("?- n = count : { link(a, _), link(b, _), link(c, _), link(d, _), (a * b + c * d) % 1000003 = 7 }.")
	p.see("#language", "Detect: Datalog")
	before, _ := p.traffic("/query")
	p.click("#run", "")
	p.until("the query runs", func() bool {
		arrived, running := p.traffic("/query")
		return arrived > before && running == 1
	})
	p.click("#cancel", "")
	p.see("#status", "Cancelled")
	p.until("the server is idle", func() bool {
		_, running := p.traffic("/query")
		return running == 0
	})
	p.run("?- link(0, y).")
	p.see("#status", "1 row in")
}

func TestADownloadIsWholeAndHasNoFormulas(t *testing.T) {
	p := open(t, "cells.tsv", "a\t=1+1\n", "link.tsv", chain(1000))
	folder := t.TempDir()
	if _, err := chromedp.CallBrowser(p.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}); err != nil {
		t.Fatal(err)
	}

	// XML cannot hold the control character of the last row, by when many rows have been sent.
	p.run(`SELECT ?x { VALUES ?a {` + strings.Repeat("1 ", 150) + `} VALUES ?b {` + strings.Repeat("1 ", 150) + `} VALUES ?x { "a" "b\u0001" } } ORDER BY ?x`)
	p.choose("format", "xml")
	p.click("#download", "")
	p.see("#failure", "cut off")

	// Nor are the rows before a failure shown as an answer.
	p.run("?- link(x, _), link(y, _), x < 8, z = 1 / (7 - x).")
	p.expect(`[all("#failure").length, all("tbody tr").length]`, "[1,0]")

	p.run("?- cells(x, y).")
	p.write("?- link(x, y).") // the download is of the answer that is shown
	for format, want := range map[string]string{"csv": "x,y\r\na,'=1+1\r\n", "facts": "a\t'=1+1\n", "tsv": "?x\t?y\n\"a\"\t\"=1+1\"\n"} {
		p.choose("format", format)
		p.click("#download", "")
		var got []byte
		p.until("the file is saved", func() bool {
			got, _ = os.ReadFile(filepath.Join(folder, "answer."+format)) // it appears when it is whole
			return len(got) > 0
		})
		if string(got) != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
	if _, err := os.Stat(filepath.Join(folder, "answer.xml")); err == nil {
		t.Error("the download that was cut off was saved")
	}
}
