package main

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

const (
	// terminalSteps is how much of a proof's text a terminal shows: a screen or two.
	terminalSteps = 40
	// floodSteps is the longest JSON or dot for a terminal. They are no use with a part left out.
	floodSteps = 1000
)

func whyCommand() *cobra.Command {
	var (
		flags  requestFlags
		answer answerFlags
		all    bool
	)
	cmd := &cobra.Command{
		Use:   "why (QUERY | -f FILE) TERM...",
		Short: "Prove one row of a query's answer",
		Long: `Prove that a row is in a query's answer, down to stored rows. The proof for a
path is a shortest walk, and any other is a derivation: of least height for
rules and TriAL*. For a row that is no answer, the exit code is 1.

Give a TERM for each column, as a query or an answer writes it: ex:a,
'<http://example.org/a>', -42, '"42"', _:b1, or '' for an unbound cell. Other
text, such as 'St. Andrews', is a string. Ends that --from and --to fix may be
left out. It takes every flag of "trial query".`,
		Example: `  trial why "(E join[1,2,3'; 3=1'])*" Bergen 'Fjord Rail' Kiel
  trial why 'next+' Bergen Kiel
  trial why -f reach.dl 1 42 --format dot | dot -Tsvg > proof.svg`,
		RunE: func(cmd *cobra.Command, args []string) error {
			format, err := proofFormat(answer.format)
			if err != nil {
				return err
			}
			var options []trial.WriteOption
			sparing := !all && console.IsTerminal(os.Stdout)
			if sparing {
				options = append(options, trial.Abridged(terminalSteps, "--all shows them"))
			}
			query, terms := args[:0], args
			if flags.file == "" && len(args) > 0 {
				query, terms = args[:1], args[1:]
			}
			return flags.serve(cmd.Context(), query, false, func(ctx context.Context, r *request) error {
				proof, err := r.db.WhyText(ctx, r.query, terms, r.options...)
				if r.bar.Stop(); errors.Is(err, trial.ErrNoAnswer) && r.absent != "" && len(flags.attach.urls) == 0 {
					return withMend(err, "there is no database at %s", r.absent)
				} else if err != nil {
					return err
				}
				flags.input.report(proof.Inputs(), false)
				flags.evaluation.warn(proof.Warnings()...)
				if sparing && format != trial.Text {
					if n := len(proof.Steps()); n > floodSteps {
						return usagef("the proof has %d steps, which as %s would flood the terminal: redirect it to a file, or add --all", n, format)
					}
				}
				if err = proof.Write(os.Stdout, format, options...); flags.evaluation.stats {
					console.PrintStats(proof.Stats())
				}
				return err
			})
		},
	}
	flags.register(cmd, func() {
		answer.register(cmd)
		cmd.Flag("format").Usage = "write the proof as `FORMAT`: text, json or dot (default text)"
		cmd.Flags().BoolVar(&all, "all", false, "show every step of a long proof on a terminal too")
	})
	for _, idle := range []string{"spreadsheet", "count", "limit", "into", "replace"} {
		cmd.Flag(idle).Hidden = true
	}
	return cmd
}

func proofFormat(name string) (trial.Format, error) {
	switch format := trial.Format(strings.ToLower(name)); format {
	case "":
		return trial.Text, nil
	case trial.Text, trial.JSON, trial.Dot:
		return format, nil
	default:
		return "", usagef("a proof cannot be written as %q: its formats are text, json and dot", name)
	}
}

// shieldNumbers keeps the negative numbers on a command line of why from being taken for
// flags. It puts a space before each, which the reader of terms skips.
func shieldNumbers(args []string) []string {
	if len(args) == 0 || args[0] != "why" {
		return args
	}
	number := regexp.MustCompile(`^-(0|[1-9]\d*)(\.\d+)?$`)
	args = slices.Clone(args)
	for i, arg := range args {
		if number.MatchString(arg) {
			args[i] = " " + arg
		}
	}
	return args
}
