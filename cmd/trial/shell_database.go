package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/cmd/trial/internal/shell"
	"example.com/trialdb/trial"
)

// shellDatabase is what a shell works on: a folder, which it opens for each entry, or the files of --data.
type shellDatabase struct {
	flags  *requestFlags
	memory *trial.DB // nil unless there is --data and no --db
}

// start reads --data, and returns the options that bring each query the data beside the database.
func (d *shellDatabase) start(ctx context.Context) ([]trial.QueryOption, error) {
	f := d.flags
	var bar console.Progress
	inputs, size, err := f.input.inputs(f.data, &bar)
	sources := []trial.QueryOption{trial.Attach(f.attach.databases...)}
	switch {
	case err != nil:
		return nil, err
	case f.input.stdin.used && (f.database.named != "" || !d.stdinIsFree()):
		return nil, usagef("the shell reads --data from standard input only with a script in a file, and no --db")
	case f.database.named != "" && len(inputs) > 0:
		sources = append(sources, trial.Data(inputs...))
		fallthrough
	case len(inputs) == 0:
		return sources, d.tryData(ctx, sources)
	}
	d.memory, err = f.input.intoMemory(ctx, inputs, size, &bar, false)
	return sources, err
}

// tryData finds now a fault in the files that each query is to read, and tells how they are read.
func (d *shellDatabase) tryData(ctx context.Context, sources []trial.QueryOption) error {
	q, err := trial.Parse(trial.Datalog, "?- true.")
	if err != nil || len(d.flags.data) == 0 {
		return err
	}
	return d.Use(ctx, shell.Read, func(db *trial.DB) error {
		rows, err := db.Query(ctx, q, sources...)
		if err == nil {
			d.flags.input.report(rows.Inputs(), false)
			rows.Close()
		}
		return err
	})
}

func (d *shellDatabase) stdinIsFree() bool { return d.flags.file != "" && d.flags.file != "-" }

func (d *shellDatabase) Name() string {
	if d.memory != nil {
		return "memory"
	}
	return d.flags.database.dir()
}

// greeting says what the shell is working on.
func (d *shellDatabase) greeting(ctx context.Context) string {
	text := d.Name()
	err := d.Use(ctx, shell.Peek, func(db *trial.DB) error {
		info, err := db.Info(ctx)
		if err == nil {
			text += ": " + console.Counted(int64(len(info.Relations)), "relation") + ", " + console.Counted(info.Terms, "term")
		}
		return err
	})
	switch {
	case errors.Is(err, trial.ErrNotExist):
		return fmt.Sprintf(`There is no database at %s yet: \load FILE makes it.`, d.Name())
	case err != nil:
		return err.Error()
	case d.memory != nil:
		return text + ". Nothing is stored."
	}
	return text
}

func (d *shellDatabase) Use(ctx context.Context, access shell.Access, do func(*trial.DB) error) (err error) {
	if d.memory != nil {
		return do(d.memory)
	}
	db, err := d.open(ctx, access)
	if err != nil {
		return err
	}
	defer closeInto(db, &err)
	return do(db)
}

// open returns at once when ctx ends, though the wait for another process goes on behind it.
func (d *shellDatabase) open(ctx context.Context, access shell.Access) (*trial.DB, error) {
	database := &d.flags.database
	if access == shell.Peek {
		return trial.Open(database.dir(), trial.ReadOnly())
	}
	type outcome struct {
		db  *trial.DB
		err error
	}
	opened := make(chan outcome)
	go func() {
		options := map[shell.Access][]trial.OpenOption{shell.Read: {trial.ReadOnly()}, shell.Change: {trial.MustExist()}}
		db, err := database.open(options[access]...)
		select {
		case opened <- outcome{db, err}:
		case <-ctx.Done():
			if err == nil {
				_ = db.Close() // nothing was written
			}
		}
	}()
	select {
	case o := <-opened:
		if access == shell.Read && database.named == "" && errors.Is(o.err, trial.ErrNotExist) {
			return trial.OpenMemory(), nil
		}
		return o.db, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (d *shellDatabase) Load(ctx context.Context, args []string) (err error) {
	var (
		cmd     cobra.Command
		input   = inputFlags{tables: new(attachFlags)}
		replace = cmd.Flags().Bool("replace", false, "")
	)
	cmd.SetOut(io.Discard)
	input.tables.register(&cmd)
	input.register(&cmd)
	if err := cmd.Flags().Parse(args); err != nil {
		return usagef(`%w; \load takes the flags of "trial load", less --db and --wait`, err)
	}
	own := input.tables
	defer own.close(&err)
	if err := own.open(); err != nil {
		return err
	} else if len(own.urls) == 0 {
		input.tables = &d.flags.attach
	}
	var bar console.Progress
	inputs, size, err := input.inputs(cmd.Flags().Args(), &bar)
	if err != nil {
		return err
	} else if len(inputs) == 0 || input.stdin.used && !d.stdinIsFree() {
		return usagef(`\load needs a file, and standard input is the shell's own`)
	}
	return d.Use(ctx, shell.Create, func(db *trial.DB) error {
		bar.Start("reading", size, "sorting and writing")
		report, err := loader(*replace)(db, ctx, inputs...)
		if bar.Stop(); err != nil {
			return err
		}
		input.report(report.Inputs, true)
		for _, change := range report.Changes {
			console.PrintChange(d.Name(), change)
		}
		return nil
	})
}
