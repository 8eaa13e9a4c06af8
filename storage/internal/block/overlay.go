package block

import (
	"bytes"
	"sync"
	"sync/atomic"

	"example.com/trialdb/storage/internal/fault"
)

// Blocks in memory are numbered from overlayBase, which no disk reaches, by one
// counter, so that a cache can hold the blocks of a disk and of all its overlays.
const overlayBase = 1 << 62

var overlayBlocks atomic.Uint64

// Overlay is a Source and Sink that keeps new blocks in memory, above another Source.
type Overlay struct {
	Base   Source // may be nil
	mu     sync.RWMutex
	blocks map[uint64][]byte
}

// Get implements [Source].
func (o *Overlay) Get(ref Ref) ([]byte, error) {
	if ref.Number < overlayBase && o.Base != nil {
		return o.Base.Get(ref)
	}
	o.mu.RLock()
	defer o.mu.RUnlock()
	data, ok := o.blocks[ref.Number]
	if !ok {
		return nil, fault.Corrupt("block %d is missing", ref.Number)
	}
	return data, nil
}

// Put implements [Sink].
func (o *Overlay) Put(data []byte) (Ref, error) {
	ref := Ref{Number: overlayBase + overlayBlocks.Add(1), Size: uint32(len(data))}
	data = bytes.Clone(data)
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.blocks == nil {
		o.blocks = map[uint64][]byte{}
	}
	o.blocks[ref.Number] = data
	return ref, nil
}

// Free implements [Sink]. The block stays, as a query may still be reading it.
func (o *Overlay) Free(Ref) {}
