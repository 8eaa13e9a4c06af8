package main

import (
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	word := regexp.MustCompile(`"[^"]*"|'[^']*'|[|>)]|<\(|[^\s)]+`)
	root := rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		own := 0
		for example := range strings.Lines(cmd.Example) {
			words := word.FindAllString(example, -1)
			args := words[slices.Index(words, "trial")+1:]
			if len(args) == len(words) {
				continue // another program's
			} else if end := slices.IndexFunc(args, func(w string) bool { return w == "|" || w == ">" || w == ")" }); end >= 0 {
				args = args[:end]
			}
			found, rest, err := rootCommand().Find(args)
			if found.InitDefaultVersionFlag(); err == nil {
				err = found.ParseFlags(rest)
			}
			if err == nil {
				err = found.ValidateArgs(found.Flags().Args())
			}
			if err != nil {
				t.Errorf("%s: %v", example, err)
			} else if found.Name() == cmd.Name() || cmd == root {
				own++
			}
		}
		if own == 0 || cmd != root && cmd.GroupID == "" {
			t.Errorf("%s has no example, or is in no group", cmd.Name())
		}
	}
}

// The library's refusal of a name lists those that it knows.
func TestCompletionOffersWhatTheLibraryKnows(t *testing.T) {
	_, err := trial.ParseFormat("?")
	if !strings.HasSuffix(err.Error(), "are "+strings.Join(console.Formats(), ", ")) {
		t.Errorf("the formats differ: %v", err)
	}
	if _, err = trial.Parse("?", "E"); !strings.HasSuffix(err.Error(), "are "+strings.Join(console.Languages(), ", ")) {
		t.Errorf("the languages differ: %v", err)
	}
	q, err := trial.Parse(trial.Datalog, "?- true.")
	if err != nil {
		t.Fatal(err)
	}
	_, err = trial.OpenMemory().Query(t.Context(), q, trial.Fragment("?"))
	var known []string
	for _, line := range strings.Split(err.Error(), "\n")[1:] {
		known = append(known, strings.Fields(line)[0])
	}
	if !slices.Equal(slices.Sorted(slices.Values(known)), slices.Sorted(slices.Values(fragmentNames))) {
		t.Errorf("the fragments are %q", known)
	}
}

func TestABuildIsNamedByItsTagOrItsCommit(t *testing.T) {
	clone := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.time", Value: "2026-01-02T03:04:05Z"}}
	for want, info := range map[string]*debug.BuildInfo{
		"devel":  {Main: debug.Module{Version: "(devel)"}},
		"v1.2.0": {Main: debug.Module{Version: "v1.2.0"}, Settings: clone},
		"devel (commit 0123456789ab of 2026-01-02)": {Main: debug.Module{Version: "v0.0.0-20260102030405-0123456789ab"}, Settings: clone},
	} {
		if got := release(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
