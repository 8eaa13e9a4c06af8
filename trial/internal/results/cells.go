package results

import "example.com/trialdb/rdf"

// A resolver returns the term that has an id.
type resolver = func(id uint32) (rdf.Term, error)

// A speller appends a term as one format writes it.
type speller func(buf []byte, term rdf.Term) []byte

const (
	// maxText and maxCells bound the cache, which starts afresh beyond them. An
	// answer with that many different terms hardly repeats any.
	maxText  = 32 << 20
	maxCells = 2 << 20
	// short is the length up to which a cell is copied as one fixed block, which
	// is quicker than a call to copy.
	short = 16
)

// cells remembers the spelling of each id that it has met, in a hash table with
// open addressing. Its size follows the terms printed, however large their ids.
type cells struct {
	term  resolver
	spell speller
	slots []slot // a power of two long, and at most half full
	used  int
	text  []byte // has room for short bytes after its end
}

// A slot places one id's spelling in text. The id 0 marks a free slot, whose
// empty span is also the spelling of an unbound value.
type slot struct{ id, start, end uint32 }

func newCells(term resolver, spell speller) *cells {
	return &cells{term: term, spell: spell, slots: make([]slot, 256), text: make([]byte, 0, 1024)}
}

// find returns the slot that holds id, or else the free one where it belongs.
// Sixteen consecutive ids lie side by side, since rows come roughly in order,
// and the odd stride leaves a crowded run at once yet reaches every slot.
func (c *cells) find(id uint32) *slot {
	mask := uint32(len(c.slots) - 1)
	for i := uint32(uint64(id>>4)*0x9e3779b97f4a7c15>>40)<<4 | id&15; ; i += 17 {
		if s := &c.slots[i&mask]; s.id == id || s.id == 0 {
			return s
		}
	}
}

// append appends the spelling of id to buf.
func (c *cells) append(buf []byte, id uint32) ([]byte, error) {
	s := c.find(id)
	if s.id != id {
		var err error
		if s, err = c.add(id); err != nil {
			return nil, err
		}
	}
	return append(buf, c.text[s.start:s.end]...), nil
}

func (c *cells) add(id uint32) (*slot, error) {
	term, err := c.term(id)
	if err != nil {
		return nil, err
	}
	switch {
	case len(c.text) > maxText || c.used == maxCells:
		clear(c.slots)
		c.text, c.used = c.text[:0], 0
	case 2*c.used == len(c.slots):
		old := c.slots
		c.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.id != 0 {
				*c.find(s.id) = s
			}
		}
	}
	start := len(c.text)
	c.text = c.spell(c.text, term)
	end := len(c.text)
	if cap(c.text)-end < short {
		c.text = append(c.text, make([]byte, short)...)[:end]
	}
	c.used++
	s := c.find(id)
	*s = slot{id, uint32(start), uint32(end)}
	return s, nil
}
