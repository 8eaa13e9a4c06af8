package main

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// updateFlags name an update and the database that it changes.
type updateFlags struct {
	database                    databaseFlags
	evaluation                  evaluationFlags
	file, graph, base, encoding string
}

func updateCommand() *cobra.Command {
	var f updateFlags
	cmd := &cobra.Command{
		Use:   "update (UPDATE | -f FILE)",
		Short: "Change the database with SPARQL Update",
		Long: `Apply a request of SPARQL 1.1 Update. Its operations have semicolons between
them, and each sees what those before it did. The request is all or nothing.

LOAD reads a local file, and never fetches a URL.`,
		Example: `  trial update 'INSERT DATA { ex:ada foaf:knows ex:charles }'
  trial update 'DELETE { ?x ex:age ?n } INSERT { ?x ex:age ?m } WHERE { ?x ex:age ?n BIND(?n + 1 AS ?m) }'
  trial update 'LOAD <wine.ttl> INTO GRAPH ex:new ; MOVE ex:new TO ex:wine'
  trial update -f changes.ru`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.file, "file", "f", "", "read the update from `FILE`, or from standard input with -")
	flags.StringVar(&f.graph, "graph", "E", "let the relation or <graph> `NAME` be the default graph")
	flags.StringVar(&f.base, "base", "", "resolve relative IRIs against `IRI`")
	flags.StringVar(&f.encoding, "encoding", "", "read an update that is not Unicode in the encoding `NAME`")
	f.database.register(cmd, "")
	f.evaluation.register(cmd)
	cmd.Flags().Lookup("fragment").Hidden = true // it is refused, since no update lies in one
	return cmd
}

func (f *updateFlags) run(ctx context.Context, args []string) (err error) {
	options, err := f.evaluation.apply()
	if err != nil {
		return err
	}
	update, err := f.parse(args)
	if err != nil {
		return err
	}
	// A missing database is created by an update that stores something, and is a mistake for any other.
	db, missing := f.database.open(trial.MustExist())
	if err = missing; errors.Is(missing, trial.ErrNotExist) {
		db, err = f.database.open()
	}
	if err != nil {
		return err
	}
	defer closeInto(db, &err)
	ctx, cancel := f.evaluation.bounded(ctx)
	defer cancel()
	var bar console.Progress
	bar.Start("updating", 0, "")
	report, err := db.Update(ctx, update, append(options, trial.Graph(f.graph), trial.Base(f.base), trial.LoadDir("."))...)
	cancel()
	if bar.Stop(); err != nil {
		return err
	} else if missing != nil && len(report.Changes) == 0 {
		return missing
	}
	f.report(report)
	return nil
}

func (f *updateFlags) parse(args []string) (*trial.Update, error) {
	switch {
	case len(args) > 1:
		return nil, usagef("the update must be one argument, but there are %d: put it in quotes", len(args))
	case len(args) == 1 && f.file != "":
		return nil, usagef("give an update or -f FILE, not both")
	case len(args) == 1:
		update, err := trial.ParseUpdate(args[0])
		if _, statErr := os.Stat(args[0]); err != nil && statErr == nil {
			return nil, usagef("%s is a file and not an update: to apply the update in it, give -f %[1]s", args[0])
		}
		return update, err
	case f.file == "":
		return nil, usagef("there is no update: give one in quotes, or a file with -f")
	case f.file == "-":
		return trial.ParseUpdateReader("stdin", os.Stdin, trial.SourceEncoding(f.encoding))
	}
	file, err := openFile(f.file)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	return trial.ParseUpdateReader(f.file, file, trial.SourceEncoding(f.encoding))
}

func (f *updateFlags) report(report *trial.UpdateReport) {
	new(inputFlags).report(report.Inputs, true)
	f.evaluation.warn(report.Warnings...)
	console.PrintUpdate(f.database.dir(), report.Changes)
	if f.evaluation.stats {
		console.PrintStats(report.Stats)
	}
}
