package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

func infoCommand() *cobra.Command {
	var (
		database databaseFlags
		format   string
	)
	cmd := &cobra.Command{
		Use:   "info",
		Short: "List the database's relations, named graphs and prefixes",
		Example: `  trial info
  trial info --db flights.db --format json`,
		Args: func(cmd *cobra.Command, args []string) error {
			if format != "table" && format != "json" {
				return usagef("info prints a table or json, and not %q", format)
			}
			return noArguments(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return info(cmd.Context(), &database, format == "json") },
	}
	database.register(cmd, "")
	cmd.Flags().StringVar(&format, "format", "table", "print it as `FORMAT`: table or json")
	return cmd
}

// summary is the JSON form of info, which scripts depend on.
type summary struct {
	Database  string            `json:"database"`
	Bytes     uint64            `json:"bytes"`
	Terms     int64             `json:"terms"`
	Relations []relationSummary `json:"relations"`
	Graphs    []graphSummary    `json:"graphs"`
	Prefixes  map[string]string `json:"prefixes"`
}

type graphSummary struct {
	Name    string `json:"name"`
	Triples int64  `json:"triples"`
}

// graphsShown is how many named graphs the table lists.
const graphsShown = 50

type relationSummary struct {
	Name    string `json:"name"`
	Columns int    `json:"columns"`
	Rows    int64  `json:"rows"`
}

func info(ctx context.Context, database *databaseFlags, asJSON bool) (err error) {
	db, err := database.open(trial.ReadOnly())
	if err != nil {
		return err
	}
	defer closeInto(db, &err)
	held, err := db.Info(ctx)
	if err != nil {
		return err
	}
	s := summary{Database: database.dir(), Terms: held.Terms, Relations: []relationSummary{}, Prefixes: map[string]string{}}
	maps.Copy(s.Prefixes, held.Prefixes)
	for _, r := range held.Relations {
		s.Relations = append(s.Relations, relationSummary{r.Name, r.Columns, r.Rows})
	}
	graphs, err := db.Graphs(ctx)
	if err != nil {
		return err
	}
	s.Graphs = make([]graphSummary, len(graphs))
	for i, g := range graphs {
		s.Graphs[i] = graphSummary{g.Name.String(), g.Triples}
	}
	if s.Bytes, err = folderSize(s.Database); err != nil {
		return err
	}
	if asJSON {
		return console.PrintJSON(s)
	}
	return s.print()
}

func (s summary) print() error {
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s: %s, %s, %s on disk\n\nrelation\tcolumns\trows\n", s.Database,
		console.Counted(int64(len(s.Relations)), "relation"), console.Counted(s.Terms, "term"), humanize.Bytes(s.Bytes))
	for _, r := range s.Relations {
		fmt.Fprintf(table, "%s\t%d\t%d\n", r.Name, r.Columns, r.Rows)
	}
	if len(s.Graphs) > 0 {
		fmt.Fprint(table, "\ngraph\ttriples\n")
	}
	for _, g := range s.Graphs[:min(len(s.Graphs), graphsShown)] {
		fmt.Fprintf(table, "%s\t%d\n", g.Name, g.Triples)
	}
	if more := len(s.Graphs) - graphsShown; more > 0 {
		fmt.Fprintf(table, "and %d more, which --format json lists\n", more)
	}
	if len(s.Prefixes) > 0 {
		fmt.Fprint(table, "\nprefix\tIRI\n")
	}
	for _, prefix := range slices.Sorted(maps.Keys(s.Prefixes)) {
		fmt.Fprintf(table, "%s:\t<%s>\n", prefix, s.Prefixes[prefix])
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := fmt.Print(console.Printable(text.String()))
	return err
}

func folderSize(dir string) (size uint64, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
			size += uint64(info.Size())
		}
	}
	return size, err
}
