package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/cmd/trial/internal/shell"
	"example.com/trialdb/trial"
)

// terminalRows is how much of an answer the prompt shows unasked: a screen or two.
const terminalRows = 100

// shellFlags are those of query that can hold for many queries.
type shellFlags struct {
	requestFlags
	format      string
	limit       int64
	spreadsheet bool
}

func shellCommand() *cobra.Command {
	var f shellFlags
	cmd := &cobra.Command{
		Use:   "shell [-f SCRIPT]",
		Short: "Type queries at a prompt, or run a script of them",
		Long: `Type queries in any language, and SPARQL updates, with history and completion.
Each ends with a semicolon, and a Datalog rule, fact or goal with a dot. Rules and
prefixes stay in force. \help lists the commands, and Ctrl-D leaves.

With -f, or with standard input from a pipe, it runs a script up to its first error.

The database is open only while a query runs. With --data and no --db, the shell
works on a copy of those files in memory, and stores nothing.`,
		Example: `  trial shell
  trial shell --data E=routes.csv --rules trips.dl --timeout 10s
  trial shell --db flights.db -f report.txt --format csv
  echo '\count E;' | trial shell`,
		Args:        noArguments,
		Annotations: map[string]string{ownsSignals: "yes"},
		RunE:        func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.file, "file", "f", "", "run the script in `FILE`, or on standard input with -")
	f.database.register(cmd, "")
	flags.StringArrayVar(&f.data, "data", nil, "read `[NAME=]FILE` for this shell only; may be repeated")
	flags.StringVar(&f.lang, "lang", "", "the queries' language, `LANG`: trial, datalog, path, nsparql or sparql (default detected)")
	flags.StringVar(&f.graph, "graph", "E", "let the relation or <graph> `NAME` stand for E")
	flags.StringVar(&f.format, "format", "", "write answers as `FORMAT`, as \"trial query\" does")
	flags.BoolVar(&f.spreadsheet, "spreadsheet", false, "write csv in which no cell can become a formula")
	flags.Int64Var(&f.limit, "limit", 0, "show at most `N` rows of an answer, or all with 0 (default 100 at the prompt)")
	f.attach.register(cmd)
	f.evaluation.register(cmd)
	f.input.register(cmd)
	cmd.Flag("timeout").Usage = "give up each query after this `TIME`, such as 10s or 2m"
	return cmd
}

func (f *shellFlags) run(cmd *cobra.Command) (err error) {
	interactive := f.file == "" && console.IsTerminal(os.Stdin)
	ctx := cmd.Context()
	if interactive {
		ctx = endedBy(ctx, syscall.SIGTERM, syscall.SIGHUP)
	} else {
		ctx = interruptible(ctx)
	}
	defer func() { err = cmp.Or(context.Cause(ctx), err) }()
	config, err := f.config()
	if err != nil {
		return err
	}
	defer f.attach.close(&err)
	if err := f.attach.open(); err != nil {
		return err
	}
	database := &shellDatabase{flags: &f.requestFlags}
	config.Database = database
	if config.Sources, err = database.start(ctx); err != nil {
		return err
	}
	if !interactive {
		return f.runScript(ctx, shell.New(config))
	}
	if !cmd.Flags().Changed("limit") && console.IsTerminal(os.Stdout) {
		config.Limit = terminalRows
	}
	config.Report = func(err error) {
		message, _ := describe(cmd, err)
		if errors.Is(err, trial.ErrAttached) {
			message = f.attach.withoutSecrets(message)
		}
		console.Notef("%s", message)
	}
	console.Notef("%s\nEnd a query with ; and a rule with a dot. \\help for help, Ctrl-D to leave.", database.greeting(ctx))
	return shell.New(config).Interact(ctx)
}

// config turns the flags into the shell's first settings.
func (f *shellFlags) config() (config shell.Config, err error) {
	config = shell.Config{
		Spreadsheet: f.spreadsheet, Limit: f.limit, Timeout: f.evaluation.timeout, Graph: f.graph, Base: f.input.base,
		RDFS: f.evaluation.inference.rdfs, Stats: f.evaluation.stats, NoWarnings: f.evaluation.noWarn,
	}
	f.evaluation.inference.rdfs = false // the shell must be able to switch it off
	if f.limit < 0 {
		return config, usagef("--limit cannot be negative")
	}
	if f.spreadsheet {
		f.format = cmp.Or(f.format, string(trial.CSV))
	}
	if f.format != "" {
		if config.Format, err = trial.ParseFormat(f.format); err != nil {
			return config, err
		}
	}
	if config.Language, err = shell.ParseLanguage(f.lang); err != nil {
		return config, err
	}
	config.Options, err = f.evaluation.apply()
	return config, err
}

func (f *shellFlags) runScript(ctx context.Context, s *shell.Shell) error {
	name, script := "stdin", io.Reader(os.Stdin)
	if f.file != "" && f.file != "-" {
		file, err := os.Open(f.file)
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			return &wrongFileError{f.file, e.Err}
		}
		defer file.Close() //nolint:errcheck // it is only read
		name, script = f.file, file
	}
	return s.RunScript(ctx, name, script)
}

// endedBy returns a context that one of some signals ends. The process goes on, to restore the terminal.
func endedBy(parent context.Context, signals ...os.Signal) context.Context {
	ctx, cancel := context.WithCancelCause(parent)
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, signals...)
	go func() {
		number, _ := (<-caught).(syscall.Signal)
		cancel(signalError(number))
		signal.Stop(caught)
	}()
	return ctx
}
