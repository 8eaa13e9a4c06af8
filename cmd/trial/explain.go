package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
)

func explainCommand() *cobra.Command {
	var (
		flags     requestFlags
		rewritten bool
	)
	cmd := &cobra.Command{
		Use:   "explain (QUERY | -f FILE)",
		Short: "Print the rules that a query becomes",
		Long: `Print the Datalog rules that a query becomes, without running it. They are a
query themselves, with the same answer.

It takes every flag of "trial query", so either word fits the same command line.`,
		Example: `  trial explain "(E join[1,2,3'; 3=1'])*"
  trial explain --rewritten "select[1=Oslo]((E join[1,2,3'; 3=1'])*)"`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.serve(cmd.Context(), args, false, func(ctx context.Context, r *request) error {
				explanation, err := r.db.Explain(ctx, r.query, r.options...)
				if r.bar.stop(); err != nil {
					return err
				}
				flags.evaluation.warn(explanation.Warnings...)
				text := explanation.Rules
				if rewritten {
					text = explanation.Rewritten
				}
				_, err = fmt.Print(text, explanation.SQL)
				return err
			})
		},
	}
	flags.register(cmd, func() {
		cmd.Flags().BoolVar(&rewritten, "rewritten", false, "print the rules as they are after the rewrites")
		new(answerFlags).register(cmd)
	})
	for _, idle := range []string{"format", "spreadsheet", "count", "limit", "into", "replace", "stats", "memory", "jobs"} {
		cmd.Flag(idle).Hidden = true
	}
	return cmd
}
