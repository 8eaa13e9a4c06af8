package main

import (
	"cmp"
	"errors"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

const defaultWait = 30 * time.Second

// databaseFlags choose the database.
type databaseFlags struct {
	named string
	wait  time.Duration
}

func (f *databaseFlags) register(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&f.named, "db", "", cmp.Or(usage, "the database's folder, `DIR` (default $TRIAL_DB, then trial.db)"))
	f.wait = defaultWait
	cmd.Flags().Var((*duration)(&f.wait), "wait", "wait for up to this `TIME` if another process holds the database")
}

func (f *databaseFlags) dir() string { return cmp.Or(f.named, os.Getenv("TRIAL_DB"), "trial.db") }

func (f *databaseFlags) open(options ...trial.OpenOption) (*trial.DB, error) {
	db, err := trial.Open(f.dir(), append(options, trial.Wait(f.wait, func() {
		console.Notef("trial: waiting up to %s for another process that holds %s", f.wait, f.dir())
	}))...)
	if errors.Is(err, trial.ErrNotExist) {
		err = withMend(err, `create it with "trial load FILE", or name another with --db`)
	}
	return db, err
}

// closeInto closes db, and reports a failure in *err unless that holds one already.
func closeInto(db *trial.DB, err *error) { *err = cmp.Or(*err, db.Close()) }

// work opens the database, and calls do with a display of progress that it may stop.
func (f *databaseFlags) work(label string, mode trial.OpenOption, do func(*trial.DB, *console.Progress) error) (err error) {
	db, err := f.open(mode)
	if err != nil {
		return err
	}
	defer closeInto(db, &err)
	var bar console.Progress
	bar.Start(label, 0, "")
	defer bar.Stop()
	return do(db, &bar)
}

func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return usagef("%s takes no arguments: name a database with --db %s", cmd.Name(), args[0])
	}
	return nil
}
