package engine

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/workload"
)

// souffle times Soufflé at its best: a program compiled beforehand to a native executable.
type souffle struct{ program }

func (s souffle) Jobs(ctx context.Context, w workload.Workload, in workload.Input) ([]Job, error) {
	for _, spelling := range w.Query.Spellings {
		if spelling.Lang != "" {
			continue
		}
		executable, err := s.compiled(ctx, spelling.Text)
		if err != nil {
			return nil, err
		}
		run := s.command("-F", in.Dir, "-j", strconv.Itoa(s.Threads))
		run.Path = executable
		return []Job{{Timed: run}}, nil
	}
	return nil, fmt.Errorf("%w: the query has no Soufflé program", ErrCannot)
}

// compiled returns the executable for a program, from the cache if it is there.
func (s souffle) compiled(ctx context.Context, text string) (string, error) {
	// Soufflé leaves out its parallel loops when it compiles for one thread.
	key := fmt.Appendln(nil, s.hash, s.about.Version, s.Threads > 1, text)
	suffix := ""
	if runtime.GOOS == "windows" {
		suffix = ".exe"
	}
	cached := filepath.Join(s.Cache, "souffle-"+digest(key)+suffix)
	if _, err := os.Stat(cached); err == nil {
		return cached, nil
	}

	fmt.Fprintf(s.Progress, "  compiling the program with Soufflé (not timed; kept in %s)\n", s.Cache)
	if err := os.MkdirAll(s.Cache, 0o750); err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(s.Cache, "compiling-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	source, err := s.scratch("program.dl", text)
	if err != nil {
		return "", err
	}
	built := filepath.Join(dir, "program")
	compile := s.command("-j", strconv.Itoa(s.Threads), "-o", built, source)
	// Soufflé looks for its compile script beside the path by which it is started.
	if compile.Path, err = filepath.EvalSymlinks(s.path); err != nil {
		return "", err
	}
	if _, err := measure.Run(ctx, compile); err != nil {
		return "", err
	}
	return cached, os.Rename(built+suffix, cached)
}
