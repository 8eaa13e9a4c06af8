package block

import (
	"encoding/binary"
	"errors"

	"github.com/dgraph-io/badger/v4"

	"example.com/trialdb/storage/internal/fault"
	"example.com/trialdb/storage/internal/wire"
)

// rootNumber sorts after every block, so that a commit's new keys are one short range.
const rootNumber = 1<<64 - 1

// root is the record that a commit overwrites.
type root struct {
	commit  uint64 // counts from 1
	next    uint64 // blocks from this number up belong to no commit
	live    int64  // stored bytes that top leads to
	top     Ref
	garbage Ref // lists freed blocks that may not all be deleted yet
}

func (r root) encode() []byte {
	data := binary.AppendUvarint(nil, r.commit)
	data = binary.AppendUvarint(data, r.next)
	data = binary.AppendUvarint(data, uint64(r.live))
	data = r.garbage.Append(r.top.Append(data))
	return binary.LittleEndian.AppendUint32(data, checksum(rootNumber, data))
}

// readRoot returns the root, which is at commit 0 if there has been none.
func (d *Disk) readRoot() (root, error) {
	data, err := d.appendValue(nil, rootNumber, latest)
	if errors.Is(err, badger.ErrKeyNotFound) {
		return root{next: 1}, nil
	} else if err != nil {
		return root{}, fault.Corrupt("the root record: %v", err)
	}
	return decodeRoot(data)
}

func decodeRoot(data []byte) (root, error) {
	in := wire.Reader{Rest: data}
	r := root{commit: in.Uint(), next: in.Uint(), live: int64(in.Uint()), top: ReadRef(&in), garbage: ReadRef(&in)}
	if len(in.Rest) != 4 || in.Fixed() != checksum(rootNumber, data[:len(data)-4]) {
		return root{}, fault.Corrupt("the root record fails its checksum")
	}
	return r, nil
}
