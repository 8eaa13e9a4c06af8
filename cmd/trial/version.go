package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, and how it was built",
		Example: "  trial version\n  trial --version",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Println("trial " + version())
			return err
		},
	}
}

func version() string {
	info, _ := debug.ReadBuildInfo()
	return fmt.Sprintf("%s, built with %s for %s/%s", release(info), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// release names a build by its tag, or else by its commit if Go recorded one.
func release(info *debug.BuildInfo) string {
	const untagged, abbreviated = "devel", 12
	if info == nil {
		return untagged
	}
	vcs := map[string]string{}
	for _, setting := range info.Settings {
		vcs[strings.TrimPrefix(setting.Key, "vcs.")] = setting.Value
	}
	tag, commit := info.Main.Version, vcs["revision"][:min(len(vcs["revision"]), abbreviated)]
	switch {
	case strings.HasPrefix(tag, "v") && (commit == "" || !strings.Contains(tag, commit)):
		return tag
	case commit == "":
		return untagged
	}
	day, _, _ := strings.Cut(vcs["time"], "T")
	if vcs["modified"] == "true" {
		day += ", with changes"
	}
	return fmt.Sprintf("%s (commit %s of %s)", untagged, commit, day)
}
