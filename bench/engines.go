package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"example.com/trialdb/bench/internal/engine"
	"example.com/trialdb/bench/internal/workload"
)

// openEngines returns the engines that the flags allow and the suites use, trial first.
func (c *config) openEngines(ctx context.Context, suites []workload.Suite, work string, progress io.Writer) ([]engine.Engine, error) {
	cache := c.cache
	if cache == "" {
		base, _ := os.UserCacheDir() // without one, compiled programs last as long as the work folder
		cache = filepath.Join(cmp.Or(base, work), "trial-bench")
	}
	cache, err := filepath.Abs(cache)
	if err != nil {
		return nil, err
	}
	o := engine.Options{Threads: c.threads, Work: work, Cache: cache, Progress: progress}
	// Peers come first because a wrong path to one shows at once, and building trial takes a while.
	peers, err := c.openPeers(ctx, suites, o)
	if err != nil {
		return nil, err
	}
	var engines []engine.Engine
	path := *c.paths[workload.Trial]
	for _, name := range []string{workload.Trial, workload.Plain} {
		if !c.wants(name, suites) {
			continue
		}
		if path == "" {
			fmt.Fprintln(progress, "Building trial.")
			if path, err = engine.BuildTrial(ctx, work); err != nil {
				return nil, err
			}
		}
		e, err := engine.OpenTrial(path, name == workload.Plain, o)
		if err != nil {
			return nil, fmt.Errorf("-trial: %w", err)
		}
		engines = append(engines, e)
	}
	if len(engines)+len(peers) == 0 {
		return nil, errors.New("none of the chosen engines takes part in the chosen workloads")
	}
	if len(peers) == 0 {
		fmt.Fprintln(progress, "No peer takes part, so trial runs alone.")
	}
	return append(engines, peers...), nil
}

// openPeers passes over a peer that is not installed, unless the user asked for it by name or path.
func (c *config) openPeers(ctx context.Context, suites []workload.Suite, o engine.Options) ([]engine.Engine, error) {
	var peers []engine.Engine
	for _, peer := range engine.Peers {
		if !c.wants(peer.Name, suites) {
			continue
		}
		path := *c.paths[peer.Name]
		e, err := peer.Open(ctx, cmp.Or(path, peer.Command), o)
		switch {
		case err == nil:
			peers = append(peers, e)
			if e.About().Script {
				fmt.Fprintf(o.Progress, "%s is a wrapper script, which slows its start; name the program itself with -%s.\n", peer.Title, peer.Name)
			}
		case path != "" || len(c.engines) > 0:
			return nil, fmt.Errorf("%s: %w; name its program with -%s", peer.Title, err, peer.Name)
		case errors.Is(err, exec.ErrNotFound):
			fmt.Fprintf(o.Progress, "%s is not on PATH; install it, or name its program with -%s.\n", peer.Title, peer.Name)
		default:
			fmt.Fprintf(o.Progress, "%s is left out, as it does not start: %v\n", peer.Title, err)
		}
	}
	return peers, nil
}

func (c *config) wants(name string, suites []workload.Suite) bool {
	if len(c.engines) > 0 && !slices.Contains(c.engines, name) {
		return false
	}
	return slices.ContainsFunc(suites, func(s workload.Suite) bool {
		return slices.ContainsFunc(s.Workloads, func(w workload.Workload) bool { return slices.Contains(w.Engines, name) })
	})
}
