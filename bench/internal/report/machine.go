package report

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// Machine describes the hardware. What the system does not tell is left empty.
type Machine struct {
	CPU         string `json:"cpu,omitempty"`
	Cores       int    `json:"cores"`
	MemoryBytes int64  `json:"memory_bytes,omitempty"`
	System      string `json:"system"`
	// OtherWork is the mean number of cores that other processes used during the run.
	OtherWork float64 `json:"other_work_cores,omitempty"`
}

// busyShare is the share of the cores beyond which other work distorts the times.
const busyShare = 0.15

// ThisMachine describes the machine that the process runs on.
func ThisMachine(ctx context.Context) Machine {
	m := Machine{Cores: runtime.NumCPU(), System: runtime.GOOS + "/" + runtime.GOARCH}
	switch runtime.GOOS {
	case "linux":
		m.CPU = procField("/proc/cpuinfo", "model name")
		kilobytes, _ := strconv.ParseInt(strings.TrimSuffix(procField("/proc/meminfo", "MemTotal"), " kB"), 10, 64)
		m.MemoryBytes = kilobytes * 1024
	case "darwin":
		m.CPU = sysctl(ctx, "machdep.cpu.brand_string")
		m.MemoryBytes, _ = strconv.ParseInt(sysctl(ctx, "hw.memsize"), 10, 64)
	case "windows":
		m.CPU = os.Getenv("PROCESSOR_IDENTIFIER")
	}
	return m
}

// WatchOtherWork returns a function that says how many cores, on average, have been used since
// this call by processes other than this one and its ended children. Only Linux tells.
func WatchOtherWork() func() float64 {
	start, before := time.Now(), otherSeconds()
	return func() float64 {
		// The counts are too coarse to judge less than a second.
		return (otherSeconds() - before) / max(1, time.Since(start).Seconds())
	}
}

func otherSeconds() float64 {
	const ticksPerSecond = 100
	all, _ := os.ReadFile("/proc/stat")
	self, _ := os.ReadFile("/proc/self/stat")
	self = self[bytes.LastIndexByte(self, ')')+1:] // the name before it may hold spaces
	// Fields 1 to 3 are user, nice and system time; 11 to 14 are our own and our children's.
	return (sumFields(all, 1, 3) - sumFields(self, 11, 14)) / ticksPerSecond
}

func sumFields(text []byte, first, last int) float64 {
	sum := 0.0
	for i, field := range strings.Fields(string(text)) {
		if n, err := strconv.ParseFloat(field, 64); err == nil && first <= i && i <= last {
			sum += n
		}
	}
	return sum
}

func procField(path, name string) string {
	content, _ := os.ReadFile(path)
	for line := range strings.Lines(string(content)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func sysctl(ctx context.Context, name string) string {
	out, _ := exec.CommandContext(ctx, "sysctl", "-n", name).Output()
	return strings.TrimSpace(string(out))
}

func (m Machine) String() string {
	text := plural(m.Cores, "core")
	if m.CPU != "" {
		text = m.CPU + ", " + text
	}
	if m.MemoryBytes > 0 {
		text += fmt.Sprintf(", %.0f GiB", float64(m.MemoryBytes)/(1<<30))
	}
	return text + ", " + m.System + onlyIf(m.OtherWork > busyShare*float64(m.Cores), ", BUSY with other work")
}
