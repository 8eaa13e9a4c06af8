package main

import (
	"errors"
	"io/fs"
	"os"

	"example.com/trialdb/trial"
)

// wrongFileError is a file that the command line names, and that cannot be read.
type wrongFileError struct {
	path  string
	cause error
}

func (e *wrongFileError) Error() string { return "cannot read " + e.path + ": " + e.cause.Error() }
func (e *wrongFileError) Unwrap() error { return trial.ErrInvalid }

// openFile opens a file that the command line names.
func openFile(path string) (*os.File, error) {
	file, err := os.Open(path)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, &wrongFileError{path, e.Err}
	}
	return file, err
}
