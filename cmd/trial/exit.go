package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/cmd/trial/internal/shell"
	"example.com/trialdb/trial"
)

const (
	exitDone   = 0
	exitFailed = 1   // while running
	exitWrong  = 2   // the command, the query or the input
	exitSignal = 128 // plus the signal's number, as shells have it
)

// usageError is a wrong command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// withMend adds a line that says what to do about an error.
func withMend(err error, format string, args ...any) error {
	return fmt.Errorf("%w\n  %s", err, fmt.Sprintf(format, args...))
}

// signalError is why a signal has ended the context.
type signalError syscall.Signal

func (s signalError) Error() string { return "interrupted" }

const timedOut = "trial: stopped at the time limit of %s (--timeout)"

// gracePeriod is how long interrupted work has to tidy up. Going without is safe,
// since a write that has not committed changes nothing.
const gracePeriod = 400 * time.Millisecond

// ownsSignals is the key of an annotation. A command that gives it any value handles
// Ctrl-C and SIGTERM itself, and every other runs under interruptible.
const ownsSignals = "owns-signals"

// interruptible returns a context that Ctrl-C or SIGTERM ends. The process ends soon after.
func interruptible(parent context.Context) context.Context {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		cancel(signalError(number))
		select {
		case <-signals:
		case <-time.After(gracePeriod):
		}
		os.Exit(exitSignal + int(number))
	}()
	return ctx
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

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // as Windows has it
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// report prints how a command ended, and returns its exit code.
func report(ctx context.Context, cmd *cobra.Command, err error) int {
	if err == nil || isClosedPipe(err) {
		return exitDone
	}
	if number, ok := errors.AsType[signalError](cmp.Or(context.Cause(ctx), err)); ok {
		fmt.Fprintln(os.Stderr, "trial: interrupted")
		return exitSignal + int(number)
	}
	message, code := describe(cmd, err)
	fmt.Fprintln(os.Stderr, console.Printable(message))
	return code
}

// describe returns what to say of a failure, and its exit code.
func describe(cmd *cobra.Command, err error) (message string, code int) {
	if e, ok := errors.AsType[*shell.ScriptError](err); ok {
		message, code = describe(cmd, e.Err)
		return fmt.Sprintf("%s:%d: %s", e.File, e.Line, strings.TrimPrefix(message, "trial: ")), code
	}
	message, code = "trial: "+strings.TrimSpace(err.Error()), exitFailed
	if e, ok := errors.AsType[*trial.SyntaxError](err); ok && e.File != "" {
		message = err.Error() // editors look for the place at the start of the line
	}
	_, usage := errors.AsType[usageError](err)
	switch {
	case usage:
		message, code = fmt.Sprintf("%s\n  see %s --help", message, cmd.CommandPath()), exitWrong
	case errors.Is(err, trial.ErrFunction):
		// The query was sound until it met the data, so it has failed while running.
	case errors.Is(err, trial.ErrInvalid):
		code = exitWrong
	case errors.Is(err, trial.ErrCorrupt) && cmd.Name() != "restore":
		message += "\n  nothing mends it in place: make a new one with \"trial restore\", or export what can still be read"
	case errors.Is(err, context.DeadlineExceeded):
		message = fmt.Sprintf(timedOut, cmd.Flag("timeout").Value)
	case errors.Is(err, trial.ErrLimit):
		if limit := cmd.Flag("memory"); limit != nil && limit.Changed && strings.Contains(message, "the query needs more") {
			message = fmt.Sprintf("trial: stopped at the memory limit of %s", limit.Value)
		}
		message += "\n  narrow the query, or allow more with --memory"
	}
	return withoutURLs(message), code
}
