package spill

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"unsafe"

	"example.com/trialdb/index"
)

const (
	idBytes = 4
	// pieceRows is how many rows of a run a merge holds in memory.
	pieceRows = 1 << 14
)

// file is a temporary file, made when it is first written. It has one writer at a time.
type file struct {
	dir, pattern string
	os           *os.File
	size         int64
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
	e := extent{offset: f.size, size: len(data), sum: crc32.ChecksumIEEE(data)}
	f.size += int64(len(data))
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

// writeRun writes each id as its difference from the one above it, which takes a third of the space.
func (f *file) writeRun(sorted []index.ID, arity int) (run, error) {
	var r run
	var data []byte
	for piece := range slices.Chunk(sorted, pieceRows*arity) {
		data = data[:0]
		for i, id := range piece {
			if i >= arity {
				id -= piece[i-arity]
			}
			data = binary.AppendUvarint(data, uint64(id<<1^uint32(int32(id)>>31)))
		}
		e, err := f.write(data)
		if err != nil {
			return nil, err
		}
		r = append(r, e)
	}
	return r, nil
}

// decodePiece decodes one piece of a run into the memory of rows.
func decodePiece(rows []index.ID, data []byte, arity int) []index.ID {
	rows = rows[:0]
	var code uint32
	var shift uint
	for _, b := range data {
		code |= uint32(b&0x7f) << (shift & 31)
		if shift += 7; b < 0x80 {
			id := code>>1 ^ -(code & 1)
			if len(rows) >= arity {
				id += rows[len(rows)-arity]
			}
			rows, code, shift = append(rows, id), 0, 0
		}
	}
	return rows
}
