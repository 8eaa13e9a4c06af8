//go:build !linux && !darwin && !freebsd && !windows

package folder

func freeBytes(string) (free int64, known bool) { return 0, false }
