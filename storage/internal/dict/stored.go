package dict

import (
	"encoding/binary"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/block"
	"example.com/trialdb/storage/internal/fault"
	"example.com/trialdb/storage/internal/rows"
	"example.com/trialdb/storage/internal/tree"
	"example.com/trialdb/storage/internal/wire"
)

// Header is what the catalog keeps of the dictionary.
type Header struct {
	Terms  index.ID
	Pages  block.Ref // the keys, by id
	Hashes block.Ref // the rows (hash of a key, its id)
}

// Append appends the header's encoding.
func (h Header) Append(dst []byte) []byte {
	return h.Hashes.Append(h.Pages.Append(binary.AppendUvarint(dst, uint64(h.Terms))))
}

// ReadHeader reads what Append wrote.
func ReadHeader(in *wire.Reader) Header {
	return Header{Terms: index.ID(in.Uint()), Pages: block.ReadRef(in), Hashes: block.ReadRef(in)}
}

// Open returns the stored dictionary that a header describes. It reads nothing.
func Open(f tree.Forest, h Header) Dictionary {
	return Dictionary{header: h, pages: tree.New(f, h.Pages, 1, decodePage), hashes: rows.NewTree(f, h.Hashes, 2)}
}

// page returns the page that holds a stored id.
func (d *Dictionary) page(id index.ID) (*page, error) {
	p, _, err := d.pages.Find([]index.ID{id})
	if err == nil && (p == nil || !p.holds(id)) {
		err = fault.Corrupt("the dictionary lacks term %d", id)
	}
	return p, err
}

// findStored returns the id of a stored key, or 0. Different keys may share a
// hash, so it compares each candidate's key.
func (r *Reader) findStored(key string) (index.ID, error) {
	if r.hashes == nil {
		r.hashes = r.dict.hashes.Cursor()
	}
	if !r.hashes.Seek(0, hash(key)) {
		return 0, r.hashes.Err()
	}
	for from := index.ID(0); ; {
		var piece index.Set
		piece, from = r.hashes.Values(1, from)
		r.candidates = piece.AppendTo(r.candidates[:0])
		for _, id := range r.candidates {
			if p, err := r.dict.page(id); err != nil {
				return 0, err
			} else if p.key(id) == key {
				return id, nil
			}
		}
		if from == 0 {
			return 0, r.hashes.Err()
		}
	}
}

// Store writes a version of a dictionary that has no layers, with the new keys of
// a merge, and returns its header. It empties the table, which can be most of a
// load's memory.
func (d *Dictionary) Store(sink block.Sink, m *Merge) (Header, error) {
	table := m.table
	m.table, table.slots, table.integers = nil, nil, [2][]*[pageSize]index.ID{}
	local := index.ID(0)
	return d.extend(sink, m.added, func(id index.ID) string {
		for local == 0 || m.global(local) != id {
			local++
		}
		return table.Key(local)
	}, func() { *table = Table{} })
}

// extend writes a version of the dictionary with n more keys. It asks for them by
// their ids, which never fall, and calls done after the last.
func (d *Dictionary) extend(sink block.Sink, n index.ID, keyOf func(index.ID) string, done func()) (h Header, err error) {
	h.Terms = d.Len() + n
	pairs := make([]index.ID, 0, 2*int(n))
	key := func(id index.ID) string {
		key := keyOf(id)
		if len(pairs) == 0 || pairs[len(pairs)-1] != id {
			pairs = append(pairs, hash(key), id)
		}
		return key
	}
	h.Pages, err = d.pages.Edit(sink, &appender{next: d.Len() + 1, end: h.Terms + 1, key: key, terms: d.pages.Shape.Terms})
	if done(); err != nil {
		return Header{}, err
	}
	h.Hashes, _, err = d.hashes.Insert(sink, rows.StreamOf(index.SortRows(pairs, 2)))
	return h, err
}
