// Package fault holds the classes of error that every layer of the store shares.
// Package storage exports and documents those that its callers tell apart.
package fault

import (
	"errors"
	"fmt"
)

// The classes.
var (
	ErrLocked      = errors.New("database is in use")
	ErrCorrupt     = errors.New("database is damaged")
	ErrNotExist    = errors.New("no such database")
	ErrNotDatabase = errors.New("not a database")
	ErrNotBackup   = errors.New("not a backup")
	ErrNewerFormat = errors.New("database has a newer format")
	ErrLimit       = errors.New("limit exceeded")
	ErrClosed      = errors.New("database is closed")
)

// Corrupt returns an ErrCorrupt that says what is wrong.
func Corrupt(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...))
}
