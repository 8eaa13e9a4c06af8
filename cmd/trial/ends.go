package main

import (
	"github.com/spf13/cobra"

	"example.com/trialdb/trial"
)

// endFlags fix the ends of a path.
type endFlags struct {
	options []trial.QueryOption
}

func (f *endFlags) register(cmd *cobra.Command) {
	fix := func(option func(string) trial.QueryOption) func(string) error {
		return func(term string) error {
			f.options = append(f.options, option(term))
			return nil
		}
	}
	cmd.Flags().Func("from", "start a path at `TERM`", fix(trial.From))
	cmd.Flags().Func("to", "end a path at `TERM`", fix(trial.To))
}

// language returns the language to read a query in. Only a path has ends, so with
// one fixed, a faulty text gets a path's error. A file's extension still decides.
func (f *endFlags) language(named trial.Language, file string) trial.Language {
	if named == trial.Detect && file == "" && len(f.options) > 0 {
		return trial.Path
	}
	return named
}
