package main

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

func runCommand() *cobra.Command {
	var (
		database            databaseFlags
		evaluation          evaluationFlags
		attach              attachFlags
		outputDir, encoding string
	)
	cmd := &cobra.Command{
		Use:   "run PROGRAM.dl",
		Short: "Run a Datalog program on files, as Soufflé does",
		Long: `Run a Datalog program on files, as Soufflé does.

".input edge" reads edge.facts from the -F folder, ".output path" writes path.csv
to the -D folder, and ".printsize path" prints the name and the number of rows.
The files are tab-separated. No database is used unless --db names one.`,
		Example: `  trial run closure.dl -F facts -D out
  trial run closure.dl -D -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("run needs the file of one program, and has %s", console.Counted(int64(len(args)), "argument"))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return run(cmd.Context(), args[0], outputDir, encoding, &database, &attach, &evaluation)
		},
	}
	cmd.Flags().StringVarP(&outputDir, "output-dir", "D", ".", "write .output files to `DIR`, or print them with -")
	cmd.Flags().StringVar(&encoding, "encoding", "", "read files in the encoding `NAME`, such as windows-1252")
	attach.register(cmd)
	evaluation.register(cmd)
	database.register(cmd, "also read the relations of the database in `DIR`")
	return cmd
}

func run(ctx context.Context, path, outputDir, encoding string, database *databaseFlags, attach *attachFlags, evaluation *evaluationFlags) (err error) {
	options, err := evaluation.apply()
	if err != nil {
		return err
	}
	options = append(options, trial.FactsEncoding(encoding))
	defer attach.close(&err)
	if err := attach.open(); err != nil {
		return err
	}
	options = append(options, trial.Attach(attach.databases...))
	program, err := parseFile(trial.Datalog, path, encoding)
	if err != nil {
		return err
	}
	db := trial.OpenMemory()
	if database.named != "" {
		if db, err = database.open(trial.ReadOnly()); err != nil {
			return err
		}
	}
	defer closeInto(db, &err)
	ctx, cancel := evaluation.bounded(ctx)
	defer cancel()

	var bar console.Progress
	bar.Start("running", 0, "")
	to := trial.Destination{Dir: outputDir, Stdout: bar.Stdout(), Terminal: console.IsTerminal(os.Stdout)}
	if outputDir == "-" {
		to.Dir = ""
	}
	to.Warn = func(warning *trial.Warning) {
		bar.Stop()
		evaluation.warn(warning)
		bar.Start("running", 0, "")
	}
	report, err := db.Run(ctx, program, to, append(options, trial.Stdin(os.Stdin))...)
	bar.Stop()
	if isClosedPipe(err) && to.Dir != "" {
		return errors.New("standard output was closed before the run ended, so no file was written")
	} else if err != nil {
		return err
	}
	if console.IsTerminal(os.Stderr) {
		for _, output := range report.Outputs {
			for _, file := range output.Files {
				console.Notef("%s: wrote %s", file, console.Counted(output.Rows, "row"))
			}
		}
	}
	if evaluation.stats {
		console.PrintStats(report.Stats)
	}
	return nil
}
