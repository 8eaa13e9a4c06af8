package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/cmd/trial/internal/editor"
	"example.com/trialdb/trial"
)

const (
	prompt = "trial> "
	more   = "  ...> "
)

// Interact reads entries from the terminal until the user leaves or ctx ends. Ctrl-C stops only
// the entry in hand, and a failure is reported and passed over.
func (s *Shell) Interact(ctx context.Context) error {
	s.typing = true
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGQUIT)
	defer signal.Stop(interrupts)

	past := history{path: historyPath()}
	keep := func(err error) {
		if err != nil {
			console.Notef("trial: the history will not be saved: %v", err)
			past.path = ""
		}
	}
	keep(past.load())
	if _, err := s.glance(ctx); errors.Is(err, trial.ErrInvalid) {
		s.Report(err) // a wrong --graph or --rules, though a \load may yet mend it
	}
	read, discard := plainReader(interrupts), func() {}
	if console.IsTerminal(os.Stderr) && os.Getenv("TERM") != "dumb" {
		keys := editor.New(os.Stdin, os.Stderr, editor.Options{
			Prompt: prompt, More: more, Lacks: lacks, Complete: s.complete, History: func() []string { return past.entries },
		})
		defer keys.Restore()
		read, discard = keys.Read, keys.Discard
	}
	for {
		text, err := await(ctx, read)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, editor.ErrCleared):
			continue
		case err != nil:
			return err
		}
		keep(past.add(text))
		switch err := s.runTyped(ctx, text, interrupts); {
		case errors.Is(err, errQuit):
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case errors.Is(err, errInterrupted):
			console.Notef("\ninterrupted")
			discard()
		case err != nil && !s.Report(err):
			return err
		}
	}
}

// await returns what read does, unless ctx ends first. A read from a terminal cannot be called off.
func await(ctx context.Context, read func() (string, error)) (string, error) {
	type result struct {
		text string
		err  error
	}
	done := make(chan result, 1)
	go func() {
		var r result
		defer func() {
			if bug := recover(); bug != nil {
				r.err = fmt.Errorf("internal error, which is a bug in trial: %v", bug)
			}
			done <- r
		}()
		r.text, r.err = read()
	}()
	select {
	case r := <-done:
		return r.text, r.err
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}

var errInterrupted = errors.New("interrupted")

// runTyped runs a text until it ends or Ctrl-C comes.
func (s *Shell) runTyped(ctx context.Context, text string, interrupts <-chan os.Signal) error {
	select {
	case <-interrupts: // it was meant for an earlier entry
	default:
	}
	ctx, cancel := context.WithCancel(ctx)
	watching := make(chan struct{})
	go func() {
		defer close(watching)
		select {
		case <-interrupts:
			cancel()
		case <-ctx.Done():
		}
	}()
	err := s.run(ctx, "", strings.NewReader(text))
	if err != nil && !errors.Is(err, errQuit) && ctx.Err() != nil {
		err = errInterrupted
	}
	cancel()
	<-watching
	return err
}

// plainReader is for a terminal that cannot be drawn on. Its own driver edits each line.
func plainReader(interrupts <-chan os.Signal) func() (string, error) {
	var lines chan string
	return func() (string, error) {
		if lines == nil {
			lines = make(chan string)
			go func() {
				defer close(lines)
				for input := bufio.NewScanner(os.Stdin); input.Scan(); {
					lines <- input.Text()
				}
			}()
		}
		fmt.Fprint(os.Stderr, prompt)
		for text := ""; ; text += "\n" {
			select {
			case <-interrupts:
				fmt.Fprintln(os.Stderr)
				return "", editor.ErrCleared
			case line, open := <-lines:
				if text += line; !open {
					fmt.Fprintln(os.Stderr)
					return "", io.EOF
				} else if lacks(text) == "" {
					return text, nil
				}
			}
			fmt.Fprint(os.Stderr, more)
		}
	}
}
