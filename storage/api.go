// Package storage keeps a dictionary of terms and named relations, on disk or
// in memory. A [Store] hands out [View]s, which are snapshots, and [Write]s,
// which are all or nothing.
package storage

import (
	"context"
	"errors"
	"time"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
)

// The failures that a caller can tell apart with [errors.Is].
var (
	ErrLocked      = errors.New("database is in use")
	ErrCorrupt     = errors.New("database is damaged")
	ErrNotExist    = errors.New("no such database")
	ErrNotDatabase = errors.New("not a database")
	ErrNewerFormat = errors.New("database has a newer format")
	ErrLimit       = errors.New("limit exceeded")
	ErrArity       = errors.New("wrong number of columns")
	ErrReadOnly    = errors.New("database is open read-only")
	ErrClosed      = errors.New("database is closed")
)

var errPending = errors.New("storage: in progress")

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
	// CacheBytes bounds the decoded blocks kept in memory. 0 means 256 MiB.
	CacheBytes int64
}

// Store is a database. It is safe for concurrent use.
type Store struct{}

// Open opens the database in a folder. If Open creates it, and no write is
// committed before Close, then Close removes it again.
func Open(ctx context.Context, dir string, opts Options) (*Store, error) { return nil, errPending }

// Memory returns an empty store that lives in memory only.
func Memory() *Store { return &Store{} }

// Close releases the database. Views and writes that are still open fail with ErrClosed.
func (s *Store) Close() error { return nil }

// View returns a snapshot of the latest commit. The caller closes it.
func (s *Store) View() (*View, error) { return nil, errPending }

// Begin starts a write, once any other has ended. The context governs it up to its commit.
func (s *Store) Begin(ctx context.Context) (*Write, error) { return nil, errPending }

// View is a snapshot, with a layer in memory above it for one query's own terms
// and data. It is safe for concurrent use.
type View struct{}

// RelationInfo describes a relation.
type RelationInfo struct {
	Name  string
	Arity int
	Rows  int64
}

// Close releases the snapshot. Its relations must not be read afterwards.
func (v *View) Close() {}

// Begin starts a write that changes this view alone, in memory. It works on a read-only store too.
func (v *View) Begin(ctx context.Context) (*Write, error) { return nil, errPending }

// Relation returns the relation of that name, or nil if there is none.
func (v *View) Relation(name string) (index.Relation, error) { return nil, errPending }

// Relations lists the relations, sorted by name.
func (v *View) Relations() ([]RelationInfo, error) { return nil, errPending }

// Prefixes returns a copy of the recorded prefixes, each with its IRI.
func (v *View) Prefixes() map[string]string { return nil }

// Intern returns a term's id. A term that has none gets one that lasts as long as the view.
func (v *View) Intern(term rdf.Term) (index.ID, error) { return 0, errPending }

// Lookup returns the id of a term that was loaded, or [index.Unbound]. It does
// not see terms that only Intern has met.
func (v *View) Lookup(term rdf.Term) (index.ID, error) { return 0, errPending }

// Term returns the term that has an id.
func (v *View) Term(id index.ID) (rdf.Term, error) { return rdf.Term{}, errPending }

// TermCount returns the number of loaded terms.
func (v *View) TermCount() int64 { return 0 }

// ScanTerms calls visit with up to limit loaded terms, until it returns false.
func (v *View) ScanTerms(limit int, visit func(rdf.Term) bool) error { return errPending }

// BlocksRead returns how many blocks the store has read from disk since it was opened.
func (s *Store) BlocksRead() int64 { return 0 }

// Keys returns a reader of terms for one goroutine, much quicker than Term.
func (v *View) Keys() *KeyReader { return &KeyReader{} }

// KeyReader turns ids into keys without allocating.
type KeyReader struct{}

// Key returns the [rdf.Term.Key] of the term that has an id. The string stays valid for ever.
func (r *KeyReader) Key(id index.ID) (string, error) { return "", errPending }

// Write is a set of changes that take effect together, in the order they were
// made, or not at all. It is for one goroutine at a time. After any error, only Abort is of use.
type Write struct{}

// Change says what a commit did to one relation.
type Change struct {
	RelationInfo       // as it is after the commit; Arity is 0 if it was dropped
	Added        int64 // rows that were not there before
	Removed      int64
}

// Serial returns a number that no earlier commit to this database or view had,
// for keeping blank nodes of different loads apart.
func (w *Write) Serial() uint64 { return 0 }

// Add adds rows to a relation, which it creates if need be, even from a batch
// of no rows. It does not keep the batch.
func (w *Write) Add(name string, batch *rdf.Batch) error { return errPending }

// AddIDs is like Add, for rows laid end to end as ids of a view. It does not keep ids.
func (w *Write) AddIDs(name string, arity int, from *View, ids []index.ID) error { return errPending }

// Drop removes a relation, and reports whether there was one. Drop and then Add replaces it.
func (w *Write) Drop(name string) (bool, error) { return false, errPending }

// SetPrefix records a prefix, given without its colon, in place of any of that name.
func (w *Write) SetPrefix(prefix, iri string) {}

// Commit makes the changes durable and visible to later views. It reports on
// each relation touched, in the order of first mention.
func (w *Write) Commit() ([]Change, error) { return nil, errPending }

// Abort discards the changes. After Commit it does nothing, so it can be deferred.
func (w *Write) Abort() {}
