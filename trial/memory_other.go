//go:build !linux && !darwin && !windows

package trial

func physicalMemory() int64 { return 0 }
