package main

import (
	"bufio"
	"errors"
	"io"
	"os"

	"example.com/trialdb/trial"
)

// pipe is standard input as data for a load. It lets "trial query | trial load"
// work on one database, where each would otherwise wait for the other.
type pipe struct {
	io.Reader
	used  bool
	spool *os.File
}

// openForLoad opens the database once whoever writes the pipe has no more need
// of it. A query has its lock before its first byte, and keeps it until its last,
// so if the database is held then, the rest is taken into a file.
func (p *pipe) openForLoad(database *databaseFlags, options []trial.OpenOption) (*trial.DB, error) {
	if !p.used {
		return database.open(options...)
	}
	stdin := bufio.NewReader(p.Reader)
	if _, err := stdin.Peek(1); errors.Is(err, io.EOF) {
		p.Reader = io.MultiReader() // a terminal says so only once
	} else {
		p.Reader = stdin
	}
	db, err := trial.Open(database.dir(), options...)
	if !errors.Is(err, trial.ErrLocked) {
		return db, err
	}
	if p.spool, err = os.CreateTemp("", "trial-stdin-"); err != nil {
		return nil, err
	}
	// Where an open file can be removed, even a kill then leaves nothing behind.
	_ = os.Remove(p.spool.Name())
	size, err := io.Copy(p.spool, p.Reader)
	if err != nil {
		return nil, err
	}
	p.Reader = io.NewSectionReader(p.spool, 0, size)
	return database.open(options...)
}

func (p *pipe) discard() {
	if p.spool != nil {
		_ = p.spool.Close()
		_ = os.Remove(p.spool.Name())
	}
}
