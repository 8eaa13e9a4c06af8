package main

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

type exportFlags struct {
	database databaseFlags
	answer   answerFlags
	output   string
}

func exportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export [NAME]",
		Short: "Write the RDF, a relation or a named graph to a file",
		Long: `Write stored rows as RDF or as a table.

NAME is a relation, or a named graph's <IRI>. Without it, E is written, and in nq
and trig all the named graphs too. A file named by -o appears only when it is
complete. Its extension gives the format, and .gz or .zst compresses it.`,
		Example: `  trial export -o all.nq.gz
  trial export '<http://example.org/g>' --format ttl
  trial export roads -o roads.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return usagef("export takes one relation or graph, and has %d arguments: name the file with -o", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.export(cmd.Context(), strings.Join(args, "")) },
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "-", "write to `FILE`, or to standard output with -")
	cmd.Flags().StringVar(&f.answer.format, "format", "", "write `FORMAT`: nt, nq, ttl, trig, tsv, csv, facts or dot\n(default by the file's extension; else nq, or tsv for a relation, or nt for a graph)")
	cmd.Flags().BoolVar(&f.answer.spreadsheet, "spreadsheet", false, "keep the cells of csv and facts from becoming formulas")
	f.database.register(cmd, "")
	return cmd
}

func (f *exportFlags) export(ctx context.Context, name string) error {
	return f.database.work("exporting", trial.ReadOnly(), func(db *trial.DB, bar *console.Progress) error {
		return f.write(ctx, db, bar, name)
	})
}

func (f *exportFlags) write(ctx context.Context, db *trial.DB, bar *console.Progress, name string) (err error) {
	var report *trial.ExportReport
	if format := trial.Format(f.answer.format); f.output == "-" {
		report, err = db.Export(ctx, bar.Stdout(), name, format, f.answer.writeOptions(console.IsTerminal(os.Stdout))...)
	} else {
		report, err = db.ExportFile(ctx, f.output, name, format, f.answer.writeOptions(false)...)
	}
	if bar.Stop(); err != nil {
		return err
	}
	if f.output != "-" {
		console.Notef("%s: wrote %s as %s", f.output, console.Counted(report.Rows, "row"), report.Format)
	}
	if i := slices.Index(report.Omitted, trial.Quads); i >= 0 {
		console.Notef("left out the named graphs, which the formats nq and trig hold")
		report.Omitted = slices.Delete(report.Omitted, i, i+1)
	}
	if len(report.Omitted) > 0 {
		console.Notef("left out %s; export each by its name", strings.Join(report.Omitted, ", "))
	}
	return nil
}
