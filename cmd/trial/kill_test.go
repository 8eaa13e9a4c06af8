//go:build unix

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

var kills = flag.Int("kills", 8, "how many times to kill a command that writes")

// killAfter runs a command for at most a time, and returns whether it ended by itself, and when.
func (w *workplace) killAfter(limit time.Duration, args ...string) (ended bool, took time.Duration) {
	w.Helper()
	var message strings.Builder
	cmd := w.command(args...)
	cmd.Stderr = &message
	start := time.Now()
	check(w.T, cmd.Start())
	defer time.AfterFunc(limit, func() { _ = cmd.Process.Kill() }).Stop()
	if err := cmd.Wait(); err != nil && cmd.ProcessState.Exited() {
		w.Fatalf("trial %s: %v: %s", args, err, &message)
	}
	return cmd.ProcessState.Success(), time.Since(start)
}

func TestAKilledCommandLeavesTheOldStateOrTheNew(t *testing.T) {
	t.Parallel()
	w, r := newWorkplace(t), rand.New(rand.NewPCG(7, 2))
	// A batch is some rows of E and one of F. The first is too large for one of Badger's transactions.
	const rows = 500
	textBytes := []int{10000, 2000, 10}
	batch := func(k int) []string { return []string{fmt.Sprintf("E=%d.facts", k), fmt.Sprintf("F=f%d.facts", k)} }
	for k, bytes := range textBytes {
		w.noisyRows(k, rows, bytes)
		w.write(fmt.Sprintf("f%d.facts", k), fmt.Sprintf("%d\t-1\n", k))
	}
	// Two more stand for named graphs, between which an update moves some rows.
	graphs := map[bool]string{true: "<x:3>", false: "<x:4>"}
	var moving strings.Builder
	for i := -1; i < rows; i++ {
		fmt.Fprintf(&moving, "<x:s%d> <x:p> %[1]d .\n", i)
	}
	w.run(append([]string{"load", "<x:3>=" + w.write("3.ttl", moving.String()), "<x:4>=" + w.write("4.ttl", "")}, batch(2)...)...)
	loaded := []bool{false, false, true, true, false}
	expected := func(loaded []bool) (lines []string) {
		for k, in := range loaded {
			for i := -1; in && i < rows; i++ {
				lines = append(lines, fmt.Sprintf("%d\t%d\n", k, i))
			}
		}
		slices.Sort(lines)
		return lines
	}
	observe := []string{"query", "--format", "facts", `Ans(k, i) :- E(k, i, _). Ans(k, i) :- F(k, i).
		Ans(3, i) :- <x:3>(_, _, i). Ans(4, i) :- <x:4>(_, _, i).`}

	// A command's first run shows how long it takes, and so when to kill the later ones.
	lasts := map[string]time.Duration{}
	var killed, late int
	victims := map[string]int{}
	for killed < *kills {
		k, after := r.IntN(len(loaded)), slices.Clone(loaded)
		var args []string
		switch k {
		case 3:
			after[3], after[4] = loaded[4], loaded[3]
			args = []string{"update", fmt.Sprintf("ADD %s TO %s ; CLEAR GRAPH %[1]s", graphs[loaded[3]], graphs[after[3]])}
		case 4:
			args = []string{"compact"}
		default:
			after[k] = !loaded[k]
			args = append([]string{map[bool]string{true: "load", false: "delete"}[after[k]]}, batch(k)...)
		}
		kind, limit := args[0]+strconv.Itoa(k), time.Minute
		if lasts[kind] > 0 {
			limit = time.Duration(r.Int64N(int64(lasts[kind])))
		}
		ended, took := w.killAfter(limit, args...)
		if ended {
			lasts[kind] = took
		} else if killed++; r.IntN(3) == 0 {
			w.killAfter(time.Duration(r.Int64N(int64(lasts[kind]))), observe...) // the recovery too
		}
		switch got := w.run(observe...); {
		case slices.Equal(got, expected(after)):
			if !ended && !slices.Equal(loaded, after) {
				late++
			}
			loaded = after
		case ended || !slices.Equal(got, expected(loaded)):
			t.Fatalf("trial %s, with the batches %v and %s to run, left %d rows", args, loaded, limit, len(got))
		}
		if !ended {
			victims[args[0]]++
			w.run("check")
		}
	}
	t.Logf("kills: %v; %d came after a commit that changed rows", victims, late)
	w.run("compact") // a kill can leave the draft of a marker, which only a writer replaces
	for name := range w.files(w.db) {
		if !strings.HasSuffix(name, ".sst") && !slices.Contains([]string{"TRIAL", "TRIAL.lock", "MANIFEST", "KEYREGISTRY"}, name) {
			t.Errorf("%s is left", name)
		}
	}
}
