package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/trialdb/trial"
)

// inferenceFlags put rules under a query.
type inferenceFlags struct {
	rdfs  bool
	rules []string
	// published drops the folders from the files' names, which errors and proofs show to others.
	published bool
}

func (f *inferenceFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.rdfs, "rdfs", false, "read the graph with all that RDFS infers from it")
	cmd.Flags().StringArrayVar(&f.rules, "rules", nil, "let the query see what the Datalog in `FILE` derives; may be repeated")
}

// options reads the files of rules, and returns the library's options for the flags.
func (f *inferenceFlags) options() (options []trial.QueryOption, err error) {
	if f.rdfs {
		options = append(options, trial.RDFS())
	}
	for _, path := range f.rules {
		if path == "-" {
			return nil, usagef("--rules needs a file, and cannot read standard input")
		}
		rules, err := parseFile(trial.Datalog, path, "")
		if err == nil && f.published {
			rules, err = trial.ParseReader(trial.Datalog, filepath.Base(path), strings.NewReader(rules.String()))
		}
		if err != nil {
			return nil, err
		}
		options = append(options, trial.Rules(rules))
	}
	return options, nil
}
