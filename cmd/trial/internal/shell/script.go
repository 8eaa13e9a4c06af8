package shell

import (
	"context"
	"errors"
	"io"
	"os"

	"example.com/trialdb/cmd/trial/internal/console"
)

// RunScript runs the entries of a script, which messages call name, up to the first that fails.
func (s *Shell) RunScript(ctx context.Context, name string, script io.Reader) error {
	err := s.run(ctx, name, script)
	if err == nil && s.unasked && !s.NoWarnings {
		console.Notef("%s: warning: the script ends with rules, which print no answer\n  ask for one with a goal, such as ?- reach(x, y).", name)
	}
	if errors.Is(err, errQuit) {
		return nil
	}
	return err
}

// run runs each entry as soon as its line is read. Definitions that follow each other wait to be
// taken together, since a rule may read what a later one derives. So do the operations of an update.
func (s *Shell) run(ctx context.Context, name string, input io.Reader) error {
	var (
		split   splitter
		waiting []entry
	)
	flush := func() error {
		group := waiting
		waiting = nil
		return s.execute(ctx, group)
	}
	accept := func(entries []entry) error {
		for i, e := range entries {
			if name == "" && e.kind == kindCut && i+1 < len(entries) && entries[i+1].quits() {
				continue // someone who leaves has given it up
			}
			if len(waiting) > 0 && !e.joins(waiting[0]) {
				if err := flush(); err != nil {
					return err
				}
			}
			if waiting = append(waiting, e); !e.joins(waiting[0]) {
				if err := flush(); err != nil {
					return err
				}
			}
		}
		return nil
	}
	for l, err := range readLines(name, input, s.Encoding) {
		if err != nil {
			return err
		} else if err := accept(split.take(l)); err != nil {
			return err
		}
	}
	if err := accept(split.finish()); err != nil {
		return err
	}
	return flush()
}

func (e entry) quits() bool {
	c := findCommand(e.command)
	return c != nil && c.name == "quit"
}

// joins reports whether e belongs to the group that starts with first.
func (e entry) joins(first entry) bool {
	declares := e.kind == kindPrefix || e.kind == kindBase
	if first.kind == kindUpdate {
		return e.kind == kindUpdate || declares
	}
	return declares || e.kind == kindRule || e.kind == kindLet
}

// read runs a script from within the shell.
func (s *Shell) read(ctx context.Context, path string) error {
	const maxDepth = 32
	if s.depth >= maxDepth {
		return mistakef("scripts read each other more than %d deep", maxDepth)
	}
	file, err := os.Open(path)
	if err != nil {
		return cannotRead(path, err)
	}
	defer file.Close() //nolint:errcheck // it is only read
	s.depth++
	defer func() { s.depth-- }()
	return s.run(ctx, path, file)
}

// cause leaves out the operation and the path that the error of a file repeats.
func cause(err error) error {
	if e, ok := errors.AsType[*os.PathError](err); ok {
		return e.Err
	}
	return err
}
