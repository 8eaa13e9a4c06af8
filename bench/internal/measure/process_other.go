//go:build !unix

package measure

import (
	"os"
	"os/exec"
	"time"
)

// cancelWithChildren cannot reach a command's children here, so it stops waiting for their output.
func cancelWithChildren(cmd *exec.Cmd) { cmd.WaitDelay = time.Second }

// peakBytes is zero because the state of an ended process holds no memory figure here.
func peakBytes(*os.ProcessState) int64 { return 0 }
