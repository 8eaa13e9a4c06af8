// Command trial loads triples and tables into a database, and answers recursive
// queries over them. It holds the flags, the terminal and the exit codes; all the
// work is the trial package's.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/pprof"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	tuneCollector()
	os.Exit(execute(os.Args[1:]))
}

// execute runs one command line and returns its exit code.
func execute(args []string) (code int) {
	defer func() {
		if bug := recover(); bug != nil {
			fmt.Fprintf(os.Stderr, "trial: internal error, which is a bug in trial: %v\n", bug)
			code = exitFailed
		}
	}()
	// A closed pipe is an error to handle, and must not kill the process.
	signal.Ignore(syscall.SIGPIPE)
	ctx := context.Background()
	root := rootCommand()
	root.SetArgs(shieldNumbers(args))
	started := false
	profile := root.PersistentFlags().String("cpuprofile", "", "write a CPU profile to `FILE`")
	root.PersistentFlags().Lookup("cpuprofile").Hidden = true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		started = true
		if cmd.Annotations[ownsSignals] == "" {
			ctx = interruptible(ctx)
			cmd.SetContext(ctx)
		}
		return startProfile(*profile)
	}
	cmd, err := root.ExecuteContextC(ctx)
	pprof.StopCPUProfile()
	if err != nil && !started {
		err = usageError{err}
	}
	return report(ctx, cmd, err)
}

// expected words the failures of the flag parser's conversions.
var expected = map[string]string{"ParseInt": "it must be a whole number", "ParseBool": "it takes no value"}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "trial",
		Short: "A triple database that answers recursive queries",
		Long: `trial is a database for triples and tables that answers recursive queries, in
TriAL* (an algebra of triples), Datalog, SPARQL, nSPARQL and a language of nested paths.`,
		Example: `  trial load E=routes.csv
  trial query "(E join[1,2,3'; 3=1'])*"
  trial query --data edge.csv 'path(x, y) :- edge(x, y). path(x, z) :- path(x, y), edge(y, z).'
  trial shell`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.Flags().Bool("version", false, "print the version") // and so cobra adds no -v, which reads as verbose
	root.SetVersionTemplate("trial {{.Version}}\n")
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if e, ok := errors.AsType[*strconv.NumError](err); ok {
			return errors.New(strings.Replace(err.Error(), e.Error(), expected[e.Func], 1))
		}
		return err
	})
	root.CompletionOptions.DisableDefaultCmd = true
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID, cmd.Flags().SortFlags = title, false
			root.AddCommand(cmd)
			addCompletions(cmd)
		}
	}
	group("Ask", queryCommand(), shellCommand(), serveCommand(), runCommand())
	group("Understand a query", explainCommand(), whyCommand(), translateCommand())
	group("Put data in and take it out", loadCommand(), updateCommand(), deleteCommand(), dropCommand(), exportCommand())
	group("Look after a database", infoCommand(), checkCommand(), compactCommand(), backupCommand(), restoreCommand())
	group("About trial", completionCommand(), versionCommand())
	root.SetHelpCommandGroupID("About trial")
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Short, help.Long, help.Example = "Describe a command, with examples", "", "  trial help query"
	}
	return root
}

func startProfile(path string) error {
	if path == "" {
		return nil
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return pprof.StartCPUProfile(file)
}
