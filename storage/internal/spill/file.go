package spill

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/bits"
	"os"
	"slices"
	"sync/atomic"
	"unsafe"

	"example.com/trialdb/index"
)

const (
	idBytes = 4
	// pieceRows is how many rows of a run a merge holds in memory.
	pieceRows = 1 << 14
)

// file is a temporary file, made when it is first written.
// After that first write it is safe for concurrent use.
type file struct {
	dir, pattern string
	os           *os.File
	size         atomic.Int64
}

// extent is a part of the file.
type extent struct {
	offset int64
	size   int
	sum    uint32
}

// run is sorted rows, in pieces that are encoded one by one.
type run []extent

// asBytes returns the memory of ids. The file never leaves this machine, so byte order does not matter.
func asBytes(ids []index.ID) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(ids))), len(ids)*idBytes)
}

func (f *file) write(data []byte) (extent, error) {
	if f.os == nil {
		var err error
		if f.os, err = os.CreateTemp(f.dir, f.pattern); err != nil {
			return extent{}, err
		}
	}
	size := int64(len(data))
	e := extent{offset: f.size.Add(size) - size, size: len(data), sum: crc32.ChecksumIEEE(data)}
	_, err := f.os.WriteAt(data, e.offset)
	return e, err
}

func (f *file) read(e extent, data []byte) error {
	if _, err := f.os.ReadAt(data, e.offset); err != nil {
		return err
	}
	if crc32.ChecksumIEEE(data) != e.sum {
		return fmt.Errorf("the temporary file %s changed during the write", f.os.Name())
	}
	return nil
}

func (f *file) close() {
	if f.os != nil {
		// The store clears away a file that is left here.
		_ = f.os.Close()
		_ = os.Remove(f.os.Name())
		f.os = nil
	}
}

// writeRun writes rows in about half the space that they take in memory.
func (f *file) writeRun(sorted []index.ID, arity int) (run, error) {
	var r run
	data := make([]byte, idBytes*(2+2*arity+min(len(sorted), pieceRows*arity)))
	for piece := range slices.Chunk(sorted, pieceRows*arity) {
		e, err := f.write(encodePiece(data, piece, arity))
		if err != nil {
			return nil, err
		}
		r = append(r, e)
	}
	return r, nil
}

// encodePiece writes the number of ids, and then each column as its least id, a
// width in bytes, and each id's excess in that width. Every access is of four
// bytes, so neither direction branches, and the piece ends with four to spare.
func encodePiece(data []byte, rows []index.ID, arity int) []byte {
	binary.LittleEndian.PutUint32(data, uint32(len(rows)))
	at := idBytes
	for column := range arity {
		low, high := bounds(rows, arity, column)
		width := (bits.Len32(high-low) + 7) / 8
		binary.LittleEndian.PutUint32(data[at:], low)
		data[at+idBytes] = byte(width)
		at += idBytes + 1
		for i := column; i < len(rows); i += arity {
			binary.LittleEndian.PutUint32(data[at:at+idBytes], rows[i]-low)
			at += width
		}
	}
	return data[:at+idBytes]
}

// decodePiece decodes a piece into the memory of rows.
func decodePiece(rows []index.ID, data []byte, arity int) []index.ID {
	n := int(binary.LittleEndian.Uint32(data))
	rows = slices.Grow(rows[:0], n)[:n]
	at := idBytes
	for column := range arity {
		low, width := binary.LittleEndian.Uint32(data[at:]), int(data[at+idBytes])
		mask := uint32(uint64(1)<<(8*width) - 1)
		at += idBytes + 1
		for i := column; i < len(rows); i += arity {
			rows[i] = low + binary.LittleEndian.Uint32(data[at:at+idBytes])&mask
			at += width
		}
	}
	return rows
}
