package storage

import (
	"errors"

	"example.com/trialdb/storage/internal/fault"
)

// The failures that a caller can tell apart with [errors.Is].
var (
	// ErrLocked means that another process has the database, and the wait is over.
	ErrLocked = fault.ErrLocked
	// ErrCorrupt means that a file or a block is missing or altered.
	ErrCorrupt = fault.ErrCorrupt
	// ErrNotExist means that the folder is missing, or has never had a commit.
	ErrNotExist = fault.ErrNotExist
	// ErrNotDatabase means that the path is a file, or a folder of other things.
	ErrNotDatabase = fault.ErrNotDatabase
	// ErrNotBackup means that what [Restore] was given is something else.
	ErrNotBackup = fault.ErrNotBackup
	// ErrLimit means too many columns or terms, or too long a term.
	ErrLimit = fault.ErrLimit
	// ErrClosed means that the store or the view has been closed.
	ErrClosed = fault.ErrClosed
	// ErrArity means that rows do not fit the relation they were meant for.
	ErrArity = errors.New("wrong number of columns")
	// ErrInMemory means that a store in memory was asked for what only files have.
	ErrInMemory = errors.New("a database in memory has no files to check, compact or back up")
	// ErrReadOnly means a write to a store that was opened with [ReadOnly].
	ErrReadOnly = errors.New("database is open read-only")
)
