//go:build unix

package editor

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// suspend stops the process as Ctrl-Z does outside raw mode, and returns once it goes on.
func suspend() {
	// The signal takes effect a moment later, or never where there is no job control.
	const moment = 200 * time.Millisecond
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	if syscall.Kill(0, syscall.SIGTSTP) == nil {
		select {
		case <-resumed:
		case <-time.After(moment):
		}
	}
}
