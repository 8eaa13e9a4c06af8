package engine

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/workload"
)

// Database is one engine's stored copy of one input. It is kept in the work folder with a
// stamp that says how it was made, and is used again while that stamp holds.
type Database struct {
	dir   string
	stamp string
}

// database returns the place of an input's database. The recipe is whatever besides the input
// and the engine's build decides its content.
func (p program) database(in workload.Input, recipe string) *Database {
	return &Database{
		dir:   filepath.Join(p.Work, "databases", p.about.Name, in.Name),
		stamp: p.hash + "\n" + recipe,
	}
}

func (d *Database) path() string      { return filepath.Join(d.dir, "db") }
func (d *Database) stampPath() string { return filepath.Join(d.dir, "stamp") }

// Clear removes the database, so that a load starts from nothing.
func (d *Database) Clear() error {
	if err := os.Remove(d.stampPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return errors.Join(os.RemoveAll(d.dir), os.MkdirAll(d.dir, 0o750))
}

// Keep marks the database as complete, and returns its size on disk.
func (d *Database) Keep() (int64, error) {
	var size int64
	err := filepath.WalkDir(d.path(), func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return size, os.WriteFile(d.stampPath(), []byte(d.stamp), 0o600)
}

// ensure runs load unless the database is there already.
func (p program) ensure(ctx context.Context, d *Database, load measure.Command) error {
	if stamp, err := os.ReadFile(d.stampPath()); err == nil && string(stamp) == d.stamp {
		return nil
	}
	fmt.Fprintf(p.Progress, "  loading a database for %s (not timed)\n", p.about.Title)
	if err := d.Clear(); err != nil {
		return err
	}
	if _, err := measure.Run(ctx, load); err != nil {
		return err
	}
	_, err := d.Keep()
	return err
}
