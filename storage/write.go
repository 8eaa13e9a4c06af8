package storage

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/storage/internal/dict"
	"example.com/trialdb/storage/internal/rows"
	"example.com/trialdb/storage/internal/spill"
)

var errEnded = errors.New("the write has ended")

// Write is a set of changes that take effect together, in the order they were
// made, or not at all. It is for one goroutine at a time. After any error, only Abort is of use.
type Write struct {
	ctx     context.Context
	base    *state
	commit  func(*Write) ([]Change, error)
	release func() // nil once the write has ended
	err     error

	// Until the commit, rows hold the ids of this table, and nothing is looked up.
	terms    *dict.Table
	pool     *spill.Pool
	edits    []*edit
	byName   map[string]*edit
	prefixes map[string]string
	imports  map[*View]*importer
}

// edit is what a write does to one relation.
type edit struct {
	name    string
	old     index.Relation // nil if there was none
	dropped bool           // the old rows go
	arity   int            // 0 if the relation will not exist
	added   *spill.Buffer  // nil if arity is 0
}

// Change says what a commit did to one relation.
type Change struct {
	RelationInfo       // as it is after the commit; Arity is 0 if it was dropped
	Added        int64 // rows that were not there before, or not since a Drop
	Removed      int64 // rows that a Drop removed
}

func newWrite(ctx context.Context, base *state, pool *spill.Pool, commit func(*Write) ([]Change, error), release func()) *Write {
	w := &Write{
		ctx: ctx, base: base, commit: commit, release: release, terms: new(dict.Table), pool: pool,
		byName: map[string]*edit{}, prefixes: map[string]string{}, imports: map[*View]*importer{},
	}
	maps.Copy(w.prefixes, base.prefixes)
	return w
}

// Serial returns a number that no earlier commit to this database or view had,
// for keeping blank nodes of different loads apart.
func (w *Write) Serial() uint64 { return w.base.commit + 1 }

// check returns the reason why the write cannot go on, if there is one.
func (w *Write) check() error {
	if w.err == nil && w.ctx.Err() != nil {
		w.err = context.Cause(w.ctx)
	}
	return w.err
}

// step runs one call. A failure may leave it half done, so it dooms the write.
func (w *Write) step(run func() error) error {
	if w.check() == nil {
		w.err = run()
	}
	return w.err
}

// Add adds rows to a relation, which it creates if need be, even from a batch
// of no rows. It does not keep the batch.
func (w *Write) Add(name string, batch *rdf.Batch) error {
	return w.step(func() error {
		room, err := w.extend(name, batch.Arity, len(batch.Ends))
		if err != nil {
			return err
		}
		return w.terms.InternAll(room, batch.Keys, batch.Ends)
	})
}

// AddIDs is like Add, for rows laid end to end as ids of a view. It does not keep ids.
func (w *Write) AddIDs(name string, arity int, from *View, ids []index.ID) error {
	return w.step(func() error {
		room, err := w.extend(name, arity, len(ids))
		if err != nil {
			return err
		}
		if w.imports[from] == nil {
			w.imports[from] = &importer{keys: from.Keys(), terms: w.terms}
		}
		return w.imports[from].translate(room, ids)
	})
}

// extend returns room for n more ids in a relation.
func (w *Write) extend(name string, arity, n int) ([]index.ID, error) {
	switch {
	case arity > rows.MaxArity:
		return nil, fmt.Errorf("%w: %s would have %d columns, and a stored relation has at most %d",
			ErrLimit, name, arity, rows.MaxArity)
	case arity < 1:
		return nil, fmt.Errorf("%w: %s needs at least one", ErrArity, name)
	case n%arity != 0:
		return nil, fmt.Errorf("%w: %d terms do not make rows of %d for %s", ErrArity, n, arity, name)
	}
	e, err := w.edit(name)
	if err != nil {
		return nil, err
	}
	if e.arity == 0 {
		e.arity, e.added = arity, w.pool.NewBuffer(arity)
	}
	if e.arity != arity {
		return nil, fmt.Errorf("%w: %s has %d, and the new rows have %d", ErrArity, name, e.arity, arity)
	}
	return e.added.Extend(n)
}

func (w *Write) edit(name string) (*edit, error) {
	if e := w.byName[name]; e != nil {
		return e, nil
	}
	old, err := w.base.relation(name)
	if err != nil {
		return nil, err
	}
	e := &edit{name: name, old: old}
	if old != nil {
		e.arity, e.added = old.Arity(), w.pool.NewBuffer(old.Arity())
	}
	w.edits, w.byName[name] = append(w.edits, e), e
	return e, nil
}

// Drop removes a relation, and reports whether there was one. Drop and then Add replaces it.
func (w *Write) Drop(name string) (bool, error) {
	existed := false
	err := w.step(func() error {
		e, err := w.edit(name)
		if existed = err == nil && e.arity > 0; existed {
			e.added.Take()
			e.dropped, e.arity, e.added = true, 0, nil
		}
		return err
	})
	return existed, err
}

// SetPrefix records a prefix, given without its colon, in place of any of that name.
func (w *Write) SetPrefix(prefix, iri string) {
	if w.err == nil {
		w.prefixes[prefix] = iri
	}
}

// Commit makes the changes durable and visible to later views. It reports on
// each relation touched, in the order of first mention.
func (w *Write) Commit() ([]Change, error) {
	defer w.Abort()
	if err := w.check(); err != nil {
		return nil, err
	}
	w.imports = nil
	return w.commit(w)
}

// Abort discards the changes. After Commit it does nothing, so it can be deferred.
func (w *Write) Abort() {
	if w.release != nil {
		w.pool.Close()
		w.release()
		*w = Write{base: w.base, err: errEnded}
	}
}

// kept returns the relation that the new rows join, or nil.
func (e *edit) kept() index.Relation {
	if e.dropped {
		return nil
	}
	return e.old
}

// change reports on the edit, given the rows that the relation has after it.
func (e *edit) change(after int64) Change {
	c := Change{RelationInfo: RelationInfo{Name: e.name, Arity: e.arity, Rows: after}, Added: after}
	if e.kept() != nil {
		c.Added -= e.old.Len()
	} else if e.old != nil {
		c.Removed = e.old.Len()
	}
	return c
}
