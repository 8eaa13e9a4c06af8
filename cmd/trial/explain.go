package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// explainFlags say what is explained, and how it is printed.
type explainFlags struct {
	answerFlags
	analyze bool
	only    string
}

// explanationParts are what --only chooses from.
var explanationParts = map[string]func(*trial.Explanation) string{
	"":          (*trial.Explanation).String,
	"fragment":  func(x *trial.Explanation) string { return x.Fragment + "\n" + x.Bound + "\n" },
	"rules":     func(x *trial.Explanation) string { return x.Rules },
	"rewritten": func(x *trial.Explanation) string { return x.Rewritten + x.SQL },
	"plan":      func(x *trial.Explanation) string { return console.Printable(x.Plan) },
}

func explainCommand() *cobra.Command {
	var (
		flags requestFlags
		own   explainFlags
	)
	cmd := &cobra.Command{
		Use:   "explain (QUERY | -f FILE)",
		Short: "Show how a query is answered: its rules, its plan and its cost",
		Long: `Show the fragment that a query lies in, the Datalog rules that it becomes, those
rules after the rewrites, and the plan of each. All but the rules is in comments,
so the output is a query itself, with the same answer.

Without --analyze nothing runs, and sizes are estimates. With it the query runs,
and each rule shows its rounds, rows and time, even if a limit stops it.

It takes every flag of "trial query", so either word fits the same command line.`,
		Example: `  trial explain "(E join[1,2,3'; 3=1'])*"
  trial explain --only rewritten "select[1=Oslo]((E join[1,2,3'; 3=1'])*)"
  trial explain --analyze --timeout 10s -f slow.dl`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := own.check(cmd); err != nil {
				return err
			}
			return flags.serve(cmd.Context(), args, false, func(ctx context.Context, r *request) error {
				if cmd.Flags().Changed("limit") {
					r.options = append(r.options, trial.Limit(own.limit))
				}
				return own.explain(ctx, r, &flags)
			})
		},
	}
	flags.register(cmd, func() {
		cmd.Flags().BoolVar(&own.analyze, "analyze", false, "run the query, and give the rounds, rows and time of each rule")
		cmd.Flags().StringVar(&own.only, "only", "", "print one `PART` alone: fragment, rules, rewritten or plan")
		own.register(cmd)
	})
	cmd.Flag("format").Usage = "write the explanation as `FORMAT`: text or json (default text)"
	cmd.Flag("count").Usage = "explain counting the rows, and not listing them"
	for _, idle := range []string{"spreadsheet", "into", "replace", "stats"} {
		cmd.Flag(idle).Hidden = true
	}
	return cmd
}

// check lets the formats of an answer pass for text, so that a query's command line fits.
func (f *explainFlags) check(cmd *cobra.Command) error {
	if f.format == "text" {
		f.format = ""
	} else if _, err := trial.ParseFormat(f.format); err != nil && f.format != "" {
		return usagef("unknown format %q: an explanation is text or json", f.format)
	}
	format, err := f.answerFlags.check(cmd)
	switch f.format = string(format); {
	case err != nil:
		return err
	case explanationParts[f.only] == nil:
		return usagef("unknown part %q for --only: the parts are fragment, rules, rewritten and plan", f.only)
	case f.only != "" && format == trial.JSON:
		return usagef("--only prints text, and json has a field for each part: give one of the two")
	}
	return nil
}

func (f *explainFlags) explain(ctx context.Context, r *request, flags *requestFlags) error {
	describe := r.db.Explain
	if f.analyze {
		describe = r.db.Analyze
	}
	if f.count {
		r.options = append(r.options, trial.ForCount())
	}
	explanation, err := describe(ctx, r.query, r.options...)
	if r.bar.Stop(); explanation == nil {
		return err
	}
	flags.evaluation.warn(explanation.Warnings...)
	return cmp.Or(err, f.print(explanation))
}

func (f *explainFlags) print(explanation *trial.Explanation) error {
	if f.format != string(trial.JSON) {
		return console.PrintText(explanationParts[f.only](explanation))
	}
	return console.PrintJSON(explanation)
}
