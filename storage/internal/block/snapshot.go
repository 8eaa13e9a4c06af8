package block

import (
	"errors"
	"fmt"
	"sync"

	"github.com/dgraph-io/badger/v4"

	"example.com/trialdb/storage/internal/fault"
)

// Snapshot is a [Source] of the blocks of one commit. It holds a Badger
// transaction, which keeps them readable after later commits have freed them.
type Snapshot struct {
	disk *Disk
	mu   sync.RWMutex
	txn  *badger.Txn // nil once closed
	root root
}

// Snapshot returns the latest commit.
func (d *Disk) Snapshot() (*Snapshot, error) {
	d.mu.RLock()
	defer d.mu.RUnlock()
	if d.db == nil {
		return nil, fault.ErrClosed
	}
	d.flip.Lock()
	defer d.flip.Unlock()
	return &Snapshot{disk: d, txn: d.db.NewTransaction(false), root: d.root}, nil
}

// Top returns the Ref that was committed, or the zero Ref before any commit.
func (s *Snapshot) Top() Ref { return s.root.top }

// Commit returns the number of commits so far.
func (s *Snapshot) Commit() uint64 { return s.root.commit }

// Get implements [Source].
func (s *Snapshot) Get(ref Ref) ([]byte, error) {
	s.disk.mu.RLock()
	defer s.disk.mu.RUnlock()
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.txn == nil || s.disk.db == nil {
		return nil, fault.ErrClosed
	}
	s.disk.reads.Add(1)
	return get(s.txn, ref)
}

// Close releases the snapshot.
func (s *Snapshot) Close() {
	s.disk.mu.RLock()
	defer s.disk.mu.RUnlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.txn != nil && s.disk.db != nil {
		s.txn.Discard()
	}
	s.txn = nil
}

func get(txn *badger.Txn, ref Ref) ([]byte, error) {
	return assemble(ref, func(dst []byte, number uint64) ([]byte, error) { return appendValue(dst, txn, number) })
}

// assemble reads a block's parts, and checks and unpacks it.
func assemble(ref Ref, appendPart func(dst []byte, number uint64) ([]byte, error)) ([]byte, error) {
	stored := make([]byte, 0, min(ref.Size, partBytes))
	for part := range ref.parts() {
		var err error
		if stored, err = appendPart(stored, ref.Number+part); errors.Is(err, badger.ErrKeyNotFound) {
			return nil, fault.Corrupt("block %d is missing", ref.Number)
		} else if errors.Is(err, fault.ErrClosed) {
			return nil, err
		} else if err != nil {
			return nil, fault.Corrupt("block %d: %v", ref.Number, err)
		}
	}
	return unpack(ref, stored)
}

// appendValue copies a value out of Badger, which panics on some damage.
func appendValue(dst []byte, txn *badger.Txn, number uint64) (_ []byte, err error) {
	defer catch(&err)
	item, err := txn.Get(key(number))
	if err != nil {
		return nil, err
	}
	err = item.Value(func(value []byte) error {
		dst = append(dst, value...)
		return nil
	})
	return dst, err
}

// catch, when deferred, turns a panic over a damaged table into an error.
func catch(err *error) {
	if recover() != nil {
		*err = fmt.Errorf("%w: a table is malformed", fault.ErrCorrupt)
	}
}
