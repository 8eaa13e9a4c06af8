package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"example.com/trialdb/bench/internal/engine"
	"example.com/trialdb/bench/internal/workload"
)

// config is the command line.
type config struct {
	workload.Settings
	suites, workloads, engines list
	edges, programs            string
	list                       bool

	threads, runs   int
	budget, timeout time.Duration

	paths           map[string]*string // of each engine's program, by the engine's name
	work, cache     string
	jsonOut, svgOut string
}

// list is a flag that takes names with commas between them, and may be repeated.
type list []string

func (l *list) String() string { return strings.Join(*l, ",") }

func (l *list) Set(text string) error {
	*l = append(*l, strings.Split(text, ",")...)
	return nil
}

const usage = `Usage: go run ./bench [flags]

Times trial, and each peer that is installed, on the same queries and inputs, and checks that
all find the same count. Without flags it runs the quick suite, for about a minute.

  go run ./bench -suite reach -scale 2 -svg reach.svg
  go run ./bench -suite core -workload 'closure-*' -engines trial,souffle
  go run ./bench -edges my-graph.tsv

Flags:
`

func (c *config) flags() *flag.FlagSet {
	f := flag.NewFlagSet("bench", flag.ContinueOnError)
	f.Var(&c.suites, "suite", "`names` of suites: "+strings.Join(suiteNames(), ", ")+", or all (default quick)")
	f.Var(&c.workloads, "workload", "run only the workloads that match these `patterns`, such as 'closure-*'")
	f.Var(&c.engines, "engines", "`names` of engines: "+strings.Join(engineNames(), ", ")+" (default: all that are installed)")
	f.StringVar(&c.edges, "edges", "", "run on your own edge list, a `file` of (from, to) or (from, label, to) rows")
	f.StringVar(&c.programs, "programs", "", "run each NAME/program.dl in this `folder` on the *.facts beside it")
	f.BoolVar(&c.list, "list", false, "list the suites and their workloads, and stop")

	f.Float64Var(&c.Scale, "scale", 1, "multiply the nodes and edges of every generated input by this `factor`")
	f.Uint64Var(&c.Seed, "seed", 1, "the `number` from which inputs are generated")
	f.IntVar(&c.Universities, "universities", 0, "`number` of universities in the load and point suites (default: 38 times the scale)")
	f.BoolVar(&c.Large, "large", false, "also load ten times as many universities, and run the point suite on those")
	f.StringVar(&c.DataDir, "data", filepath.Join("..", "shared", "data"), "`folder` of the public data sets")

	f.IntVar(&c.threads, "j", min(2, runtime.NumCPU()), "`threads` for every engine")
	f.IntVar(&c.runs, "runs", 5, "`times` to run each job")
	f.DurationVar(&c.budget, "budget", 2*time.Second, "stop repeating a job once it has taken this long in all")
	f.DurationVar(&c.timeout, "timeout", 2*time.Minute, "end a run that takes longer than this")

	c.paths = map[string]*string{workload.Trial: f.String(workload.Trial, "", "`path` of trial (default: built from this module)")}
	for _, peer := range engine.Peers {
		c.paths[peer.Name] = f.String(peer.Name, "", fmt.Sprintf("`path` of %s (default: %s on PATH)", peer.Title, peer.Command))
	}
	f.StringVar(&c.work, "work", "", "keep inputs and databases in this `folder`, and reuse them (default: a temporary one)")
	f.StringVar(&c.cache, "cache", "", "`folder` for Soufflé's compiled programs (default: trial-bench in your cache folder)")
	f.StringVar(&c.jsonOut, "json", "", "write the results as JSON to this `file`")
	f.StringVar(&c.svgOut, "svg", "", "write a chart to this `file`")
	return f
}

// parseFlags returns flag.ErrHelp after it has printed the help that was asked for.
func parseFlags(args []string, help io.Writer) (*config, error) {
	c := &config{}
	f := c.flags()
	f.SetOutput(io.Discard)
	if err := f.Parse(args); errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(help, usage)
		f.SetOutput(help)
		f.PrintDefaults()
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%w; -h lists the flags", err)
	}
	switch {
	case f.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q; choose with -suite, -workload, -edges or -programs", f.Arg(0))
	case !(c.Scale > 0 && c.Scale <= workload.MaxScale): // in this form NaN fails too
		return nil, fmt.Errorf("-scale must be above 0 and at most %d", workload.MaxScale)
	case c.threads < 1 || c.runs < 1 || c.timeout <= 0:
		return nil, errors.New("-j, -runs and -timeout must be above 0")
	case c.Universities < 0:
		return nil, errors.New("-universities must not be negative")
	}
	return c, errors.Join(
		checkNames("engine", c.engines, engineNames()),
		checkNames("suite", c.suites, append(suiteNames(), "all")))
}

func checkNames(kind string, given, known []string) error {
	for _, name := range given {
		if !slices.Contains(known, name) {
			return fmt.Errorf("unknown %s %q; there are %s", kind, name, strings.Join(known, ", "))
		}
	}
	return nil
}

func engineNames() []string {
	names := []string{workload.Trial, workload.Plain}
	for _, peer := range engine.Peers {
		names = append(names, peer.Name)
	}
	return names
}

func suiteNames() []string {
	var names []string
	for _, s := range workload.Suites(workload.Settings{}) {
		names = append(names, s.Name)
	}
	return names
}

// chosenSuites returns the suites that the flags select, each with only its selected workloads.
func (c *config) chosenSuites() ([]workload.Suite, error) {
	names := c.suites
	if len(names) == 0 && c.edges == "" && c.programs == "" {
		names = list{"quick"}
		if len(c.workloads) > 0 || c.list {
			names = list{"all"}
		}
	}
	suites := slices.DeleteFunc(workload.Suites(c.Settings), func(s workload.Suite) bool {
		// The quick suite repeats part of another, so "all" needs it only when it lists.
		inAll := slices.Contains(names, "all") && (s.Name != "quick" || c.list)
		return !inAll && !slices.Contains(names, s.Name)
	})
	for _, own := range []struct {
		path string
		read func(string) (workload.Suite, error)
	}{{c.edges, workload.EdgeList}, {c.programs, workload.Programs}} {
		if own.path != "" {
			s, err := own.read(own.path)
			if err != nil {
				return nil, err
			}
			suites = append(suites, s)
		}
	}
	return matching(suites, c.workloads)
}

func matching(suites []workload.Suite, patterns []string) ([]workload.Suite, error) {
	if len(patterns) == 0 {
		return suites, nil
	}
	used := map[string]bool{}
	for i, s := range suites {
		suites[i].Workloads = slices.DeleteFunc(s.Workloads, func(w workload.Workload) bool {
			wanted := false
			for _, pattern := range patterns {
				if ok, _ := path.Match(pattern, w.Name); ok { // a malformed pattern matches nothing
					wanted, used[pattern] = true, true
				}
			}
			return !wanted
		})
	}
	for _, pattern := range patterns {
		if !used[pattern] {
			return nil, fmt.Errorf("no workload of the chosen suites matches %q; -list shows their names", pattern)
		}
	}
	return slices.DeleteFunc(suites, func(s workload.Suite) bool { return len(s.Workloads) == 0 }), nil
}
