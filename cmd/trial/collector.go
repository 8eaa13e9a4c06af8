package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"time"
)

// tuneCollector suits the garbage collector to a heap of large arrays with few
// pointers, unless the user has set GOGC. A short query ends before the first
// collection, at 32 MB. After that, collections are cheap, so they come more often
// than by default, which keeps the peak down.
func tuneCollector() {
	const atFirst, later = 800, 60 // percent; the first goal is that share of 4 MB
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(atFirst)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, later)
}

// collectHarderNear keeps garbage from taking the process far past a query's memory
// limit, which counts only what is in use.
func collectHarderNear(limit int64) {
	const program = 32 << 20
	if soft := limit + limit/8 + program; limit > 0 && soft > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(soft)
	}
}

// collectHarderIfLong keeps down the peak of a load that proves large, until stop is
// called. Its heap is mostly terms, and garbage in proportion to them would dwarf the rest.
func collectHarderIfLong() (stop func() bool) {
	const long, percent = 10 * time.Second, 25
	return time.AfterFunc(long, func() {
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(percent)
		}
	}).Stop
}
