// Package storage keeps a dictionary of terms and named relations, on disk or in memory.
// Programs normally use package trial, which opens a store for them.
//
// A [Store] hands out a [View] for each query and a [Write] for each change. A view
// is a snapshot: it sees one commit whatever is written later. A write is all or
// nothing. A view can also take writes of its own, which stay in memory above the
// snapshot, and that is how a query reads files without loading them.
//
// On disk everything is a copy-on-write tree of checksummed blocks, in Badger.
// Opening reads none of them, a query decodes those that it touches, and a commit
// writes those that change. docs/storage.md gives the format and its reasons.
package storage

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/folder"
	"example.com/trialdb/storage/internal/spill"
	"example.com/trialdb/storage/internal/tree"
)

const (
	defaultCacheBytes = 256 << 20
	// sortIDs is how many ids a write sorts in memory. Sorting takes about 12 bytes for each.
	sortIDs = 16 << 20
)

// Mode says what an opened store may do.
type Mode int

// The modes.
const (
	ReadOnly  Mode = iota // shares the database with other readers
	ReadWrite             // excludes every other process
	Create                // ReadWrite, and makes the database if the folder is missing or empty
)

// Options say how to open a store.
type Options struct {
	Mode Mode
	// Wait is how long to wait for another process to let go, before ErrLocked.
	Wait time.Duration
	// OnWait, if set, is called once, when waiting starts.
	OnWait func()

	cacheBytes int64 // bounds the decoded blocks kept in memory; 0 means the default
}

// Store is a database. It is safe for concurrent use.
type Store struct {
	readOnly bool
	closed   atomic.Bool
	turn     turn

	latest atomic.Pointer[state] // of a store in memory

	disk    *block.Disk // nil for a store in memory
	cache   *tree.Cache
	retired []retired // belongs to whoever has the turn
	shape   tree.Shape
	sortIDs int
}

// Open opens the database in a folder. If Open creates it, and no write is
// committed before Close, then Close removes it again.
func Open(ctx context.Context, dir string, opts Options) (*Store, error) {
	disk, err := block.Open(ctx, dir, folder.Request{
		Write: opts.Mode != ReadOnly, Create: opts.Mode == Create, Wait: opts.Wait, OnWait: opts.OnWait,
	})
	if err != nil {
		return nil, err
	}
	return &Store{
		readOnly: opts.Mode == ReadOnly, turn: newTurn(),
		disk: disk, cache: tree.NewCache(cmp.Or(opts.cacheBytes, defaultCacheBytes)), shape: tree.Usual, sortIDs: sortIDs,
	}, nil
}

// Memory returns an empty store that lives in memory only.
func Memory() *Store {
	s := &Store{turn: newTurn()}
	s.latest.Store(&state{})
	return s
}

// Close releases the database. Views and writes that are still open fail with
// ErrClosed when they next need the disk.
func (s *Store) Close() error {
	s.closed.Store(true)
	if s.disk == nil {
		return nil
	}
	return s.disk.Close()
}

// BlocksRead returns how many blocks the store has read from disk since it was opened.
func (s *Store) BlocksRead() int64 {
	if s.disk == nil {
		return 0
	}
	return s.disk.Work().Reads
}

// View returns a snapshot of the latest commit. The caller closes it.
func (s *Store) View() (*View, error) {
	if s.closed.Load() {
		return nil, ErrClosed
	}
	if s.disk == nil {
		return newView(s.latest.Load(), func() {}), nil
	}
	snapshot, latest, err := s.snapshot()
	if err != nil {
		return nil, err
	}
	return newView(latest, snapshot.Close), nil
}

// snapshot returns the latest commit of a store on disk. The caller closes the snapshot.
func (s *Store) snapshot() (*block.Snapshot, *state, error) {
	snapshot, err := s.disk.Snapshot()
	if err != nil {
		return nil, nil, err
	}
	latest, err := openState(s.forest(snapshot), snapshot.Top(), snapshot.Commit())
	if err != nil {
		snapshot.Close()
		return nil, nil, err
	}
	return snapshot, latest, nil
}

func (s *Store) forest(source block.Source) tree.Forest {
	return tree.Forest{Source: source, Cache: s.cache, Shape: s.shape}
}

// Begin starts a write, once any other has ended. The context governs it up to its commit.
func (s *Store) Begin(ctx context.Context) (*Write, error) {
	if s.readOnly {
		return nil, ErrReadOnly
	}
	if err := s.turn.take(ctx); err != nil {
		return nil, err
	}
	w, err := s.begin(ctx)
	if err != nil {
		s.turn.release()
	}
	return w, err
}

func (s *Store) begin(ctx context.Context) (*Write, error) {
	if s.closed.Load() {
		return nil, ErrClosed
	}
	if s.disk == nil {
		return newWrite(ctx, s.latest.Load(), spill.NewPool("", "", 0), memoryTarget{s}, s.turn.release), nil
	}
	snapshot, latest, err := s.snapshot()
	if err != nil {
		return nil, err
	}
	sink, err := s.disk.NewWriter(ctx, snapshot)
	if err != nil {
		snapshot.Close()
		return nil, err
	}
	pool := spill.NewPool(s.disk.Path(), folder.ScratchPattern, s.sortIDs)
	return newWrite(ctx, latest, pool, diskTarget{sink, s.forest(sink)}, func() {
		snapshot.Close()
		sink.End()
		s.retire(sink)
		s.turn.release()
	}), nil
}

// turn is a lock whose wait can be cancelled.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (t turn) release() { <-t }
