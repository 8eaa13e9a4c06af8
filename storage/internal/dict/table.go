package dict

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"example.com/trialdb/index"
	"example.com/trialdb/storage/internal/fault"
)

const (
	// MaxTerms is the most terms that a dictionary holds.
	MaxTerms = 1 << 31
	// MaxTermBytes is the longest term. Its key may have a tag and a separator more.
	MaxTermBytes = 64 << 20

	// A chunk holds at most chunkBytes of keys, or one longer key.
	chunkBits  = 20
	chunkBytes = 1 << chunkBits
	// Spans and integers come in pages, so that growing copies nothing.
	pageBits = 8
	pageSize = 1 << pageBits
	// groupSize is how many keys have their slots fetched together.
	groupSize = 64
	// cachedKeys is about how many keys stay in the processor's cache anyway.
	cachedKeys = 1 << 14
)

var errTooManyTerms = fmt.Errorf("%w: a database holds at most %d terms", fault.ErrLimit, int64(MaxTerms))

// Table numbers keys from 1, in the order it meets them. The empty key is 0. The
// zero Table is ready to use. It has almost no pointers for the collector to follow.
type Table struct {
	count  index.ID
	chunks [][]byte // keys, end to end; bytes once written never change
	spans  []*[pageSize]span

	// slots is an open-addressed table of hash<<32 | id, indexed by the hash's top bits.
	slots  []uint64
	shift  uint8
	hashed int
	// integers finds small integers, the usual names of a graph's nodes, with no hashing.
	// The second table is for the same digits as a string, as in a column of symbols.
	integers [2][]*[pageSize]index.ID

	fetched uint64 // keeps the loads that warm the cache from being optimised away
}

// span is where a key is: its chunk, offset and length, in chunkBits each for the
// last two. A length of 0 means the whole chunk.
type span uint64

// hash is stored in databases, so it never changes.
func hash(key string) uint32 { return uint32(xxhash.Sum64String(key) >> 32) }

// asString views bytes that do not change while the string is in use.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// smallInteger recognises the key of an integer, or a string, of up to seven digits with
// no sign or leading zero. The lowest bit of n says that it is a string.
func smallInteger(key string) (n uint32, ok bool) {
	if len(key) < 2 || len(key) > 8 {
		return 0, false
	}
	var word [8]byte
	copy(word[:], key)
	return integerIn(binary.LittleEndian.Uint64(word[:]), uint(len(key)))
}

// integerIn is smallInteger for a key that is the low bytes of a word. It reads all the digits at once.
func integerIn(word uint64, length uint) (n uint32, ok bool) {
	const each = 0x0101010101010101
	var text uint32
	if byte(word) == '"' {
		text = 1
	}
	if length-2 > 6 || byte(word) != 'i' && text == 0 || byte(word>>8) == '0' && length > 2 {
		return 0, false
	}
	digits := (word>>8 ^ '0'*each) << ((72 - 8*length) & 63)
	if (digits|(digits+0x76*each))&(0x80*each) != 0 {
		return 0, false
	}
	digits = (digits * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	digits = (digits * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return uint32(digits*(10000<<32+1)>>32)<<1 | text, true
}

// Len returns the number of keys.
func (t *Table) Len() index.ID { return t.count }

// Key returns the key of an id from 1 to Len.
func (t *Table) Key(id index.ID) string {
	s := t.spans[(id-1)>>pageBits][(id-1)%pageSize]
	chunk := t.chunks[s>>(2*chunkBits)]
	if length := s % chunkBytes; length > 0 {
		chunk = chunk[s>>chunkBits%chunkBytes:][:length]
	}
	return asString(chunk)
}

// Find returns a key's id, or 0.
func (t *Table) Find(key string) index.ID {
	if n, ok := smallInteger(key); ok {
		return t.findInteger(n)
	}
	if t.hashed == 0 {
		return 0
	}
	return index.ID(*t.slot(key, hash(key)))
}

func (t *Table) findInteger(n uint32) index.ID {
	pages, n := t.integers[n&1], n>>1
	if p := int(n >> pageBits); p < len(pages) && pages[p] != nil {
		return pages[p][n%pageSize]
	}
	return 0
}

// slot returns the slot that holds a key, or the empty one where it belongs.
func (t *Table) slot(key string, h uint32) *uint64 {
	for i := int(h >> t.shift); ; i = (i + 1) & (len(t.slots) - 1) {
		if s := t.slots[i]; s == 0 || uint32(s>>32) == h && t.Key(index.ID(s)) == key {
			return &t.slots[i]
		}
	}
}

// Intern returns a key's id, which is Len if the key is new.
func (t *Table) Intern(key string) (index.ID, error) {
	if err := t.reserve(1); err != nil || key == "" {
		return 0, err
	}
	if n, ok := smallInteger(key); ok {
		return t.internInteger(key, n), nil
	}
	return t.internHashed(key, hash(key))
}

// InternAll sets ids[i] to the id of the key that ends at ends[i] in keys.
func (t *Table) InternAll(ids []index.ID, keys []byte, ends []uint32) error {
	text := asString(keys)
	var start uint32
	var g group
	for len(ends) > 0 {
		n := min(groupSize, len(ends))
		if err := t.reserve(n); err != nil {
			return err
		}
		g.classify(keys, start, ends[:n])
		t.fetch(&g, ids[:n])
		for i, end := range ends[:n] {
			switch key := text[start:end]; {
			case ids[i] != 0 || key == "":
			case g.integers>>i&1 != 0:
				ids[i] = t.internInteger(key, g.codes[i])
			default:
				var err error
				if ids[i], err = t.internHashed(key, g.codes[i]); err != nil {
					return err
				}
			}
			start = end
		}
		ids, ends = ids[n:], ends[n:]
	}
	return nil
}

// group says where each of a few keys is to be looked for.
type group struct {
	codes    [groupSize]uint32 // a key's hash, or its value
	integers uint64            // a bit for each key that is a small integer
}

func (g *group) classify(keys []byte, start uint32, ends []uint32) {
	g.integers = 0
	for i, end := range ends {
		var ok bool
		if int(start)+8 <= len(keys) {
			g.codes[i], ok = integerIn(binary.LittleEndian.Uint64(keys[start:]), uint(end-start))
		} else {
			g.codes[i], ok = smallInteger(asString(keys[start:end]))
		}
		if ok {
			g.integers |= 1 << i
		} else {
			g.codes[i] = hash(asString(keys[start:end]))
		}
		start = end
	}
}

// fetch sets the ids of a group's known integers, clears the others, and brings
// their slots into the processor's cache. The loop does nothing else, so the misses overlap.
func (t *Table) fetch(g *group, ids []index.ID) {
	var fetched uint64
	for i, code := range g.codes[:len(ids)] {
		if g.integers>>i&1 != 0 {
			ids[i] = t.findInteger(code)
		} else {
			ids[i] = 0
			fetched += t.slots[code>>t.shift]
		}
	}
	t.fetched = fetched
	if t.hashed > cachedKeys {
		t.fetchKeys(g, len(ids))
	}
}

// fetchKeys does the same for the keys that those slots lead to, and their spans first.
func (t *Table) fetchKeys(g *group, n int) {
	var spans [groupSize]span
	found := 0
	for i, code := range g.codes[:n] {
		if s := t.slots[code>>t.shift]; g.integers>>i&1 == 0 && s != 0 && uint32(s>>32) == code {
			at := index.ID(s) - 1
			spans[found] = t.spans[at>>pageBits][at%pageSize]
			found++
		}
	}
	for _, s := range spans[:found] {
		t.fetched += uint64(t.chunks[s>>(2*chunkBits)][s>>chunkBits%chunkBytes])
	}
}

func (t *Table) internInteger(key string, n uint32) index.ID {
	pages, n := &t.integers[n&1], n>>1
	p := int(n >> pageBits)
	if p >= len(*pages) {
		*pages = append(*pages, make([]*[pageSize]index.ID, p+1-len(*pages))...)
	}
	if (*pages)[p] == nil {
		(*pages)[p] = new([pageSize]index.ID)
	}
	id := &(*pages)[p][n%pageSize]
	if *id == 0 {
		*id = t.store(key)
	}
	return *id
}

func (t *Table) internHashed(key string, h uint32) (index.ID, error) {
	slot := t.slot(key, h)
	if *slot == 0 {
		if len(key) > MaxTermBytes+2 {
			return 0, fmt.Errorf("%w: a term has %d bytes, and the most is %d MiB", fault.ErrLimit, len(key)-1, MaxTermBytes>>20)
		}
		*slot = uint64(h)<<32 | uint64(t.store(key))
		t.hashed++
	}
	return index.ID(*slot), nil
}

// store copies a new key, and gives it the next id.
func (t *Table) store(key string) index.ID {
	last := len(t.chunks) - 1
	if last < 0 || len(key) > cap(t.chunks[last])-len(t.chunks[last]) {
		size := min(chunkBytes, 1<<min(10+len(t.chunks), chunkBits))
		t.chunks = append(t.chunks, make([]byte, 0, max(size, len(key))))
		last++
	}
	s := span(last) << (2 * chunkBits)
	if len(key) < chunkBytes {
		s |= span(len(t.chunks[last]))<<chunkBits | span(len(key))
	}
	t.chunks[last] = append(t.chunks[last], key...)
	if t.count%pageSize == 0 {
		t.spans = append(t.spans, new([pageSize]span))
	}
	t.spans[t.count>>pageBits][t.count%pageSize] = s
	t.count++
	return t.count
}

// reserve makes room for n more keys, with the slots at most three quarters full.
func (t *Table) reserve(n int) error {
	if int64(t.count)+int64(n) > MaxTerms {
		return errTooManyTerms
	}
	if t.hashed+n > len(t.slots)/4*3 {
		t.grow()
	}
	return nil
}

// grow doubles the slots. They are nearly in the order of their hashes, so it writes nearly in sequence.
func (t *Table) grow() {
	old := t.slots
	t.slots = make([]uint64, max(2*len(old), 4*groupSize))
	t.shift = uint8(32 - bits.TrailingZeros(uint(len(t.slots))))
	for _, s := range old {
		if s == 0 {
			continue
		}
		i := int(uint32(s>>32) >> t.shift)
		for t.slots[i] != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		t.slots[i] = s
	}
}
