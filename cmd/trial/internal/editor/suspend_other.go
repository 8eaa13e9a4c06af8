//go:build !unix

package editor

// suspend does nothing on a system that has no job control.
func suspend() {}
