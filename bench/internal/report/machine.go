package report

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
)

// Machine describes the hardware. What the system does not tell is left empty.
type Machine struct {
	CPU         string `json:"cpu,omitempty"`
	Cores       int    `json:"cores"`
	MemoryBytes int64  `json:"memory_bytes,omitempty"`
	System      string `json:"system"`
}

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
	return text + ", " + m.System
}
