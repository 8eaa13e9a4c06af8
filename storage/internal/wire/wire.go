// Package wire reads and writes the numbers and strings that blocks are made of.
package wire

import (
	"encoding/binary"

	"example.com/trialdb/storage/internal/fault"
)

// AppendString appends a string's length and bytes.
func AppendString(dst []byte, s string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}

// Reader consumes a block. After running off its end it returns zeros, so a
// caller checks Err once, at the end.
type Reader struct {
	Rest []byte
	bad  bool
}

// Uint reads a varint.
func (r *Reader) Uint() uint64 {
	v, n := binary.Uvarint(r.Rest)
	if n <= 0 {
		r.Fail()
		return 0
	}
	r.Rest = r.Rest[n:]
	return v
}

// Count reads the number of items that follow, each of at least a byte.
func (r *Reader) Count() int {
	n := r.Uint()
	if n > uint64(len(r.Rest)) {
		r.Fail()
		return 0
	}
	return int(n)
}

// Fixed reads four bytes, least significant first.
func (r *Reader) Fixed() uint32 {
	if len(r.Rest) < 4 {
		r.Fail()
		return 0
	}
	v := binary.LittleEndian.Uint32(r.Rest)
	r.Rest = r.Rest[4:]
	return v
}

// Text reads what AppendString wrote.
func (r *Reader) Text() string {
	n := r.Count()
	s := string(r.Rest[:n])
	r.Rest = r.Rest[n:]
	return s
}

// Fail marks the block as malformed.
func (r *Reader) Fail() { r.Rest, r.bad = nil, true }

// Err reports a malformed block, naming what it should have been.
func (r *Reader) Err(what string) error {
	if r.bad {
		return fault.Corrupt("%s is malformed", what)
	}
	return nil
}
