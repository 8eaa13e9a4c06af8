//go:build unix

package measure

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// cancelWithChildren gives cmd a process group of its own and makes cancelling end that group,
// so that an engine behind a wrapper script does not outlive its time limit.
func cancelWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

func peakBytes(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	peak := int64(usage.Maxrss) //nolint:unconvert // 32 bits wide on some systems
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak * 1024
}
