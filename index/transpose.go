package index

import "math/bits"

// transpose fills t with the pairs of from, turned round, if they are dense enough
// to be a matrix of bits that is smaller than the list of them. It then moves 4,096
// pairs at a time, which is what lets a closure be read from either end.
func (t *Trie) transpose(from *Trie, pace *pacer) (done bool, err error) {
	keys := from.levels[0].keys
	if from.Len() < smallSet {
		return false, nil
	}
	top, bottom := SetOf(keys).window()
	left, right := from.leaves.at(0).window()
	for i := range keys {
		first, end := from.leaves.at(uint32(i)).window()
		left, right = min(left, first), max(right, end)
	}
	height, width := bottom-top, right-left // in words
	words := 64 * int64(height) * int64(width)
	if 2*words > from.Len() {
		return false, nil
	}
	if pace.stops(int(words), 16*words) {
		return false, pace.err
	}
	matrix, band := make([]uint64, words), make([]uint64, 64*width)
	for i := 0; i < len(keys); {
		word := keys[i] >> 6
		clear(band)
		for ; i < len(keys) && keys[i]>>6 == word; i++ {
			from.leaves.at(uint32(i)).setBits(band[int(keys[i]&63)*width:][:width], left)
		}
		for x := range width {
			var block [64]uint64
			for y := range block {
				block[y] = band[y*width+x]
			}
			transposeBlock(&block)
			for y, column := range block {
				matrix[(x*64+y)*height+int(word)-top] = column
			}
		}
		if pace.stops(len(band), 16*words) {
			return false, pace.err
		}
	}
	t.fillFromMatrix(matrix, ID(left<<6), top, height)
	return true, nil
}

// fillFromMatrix reads rows of width words that start at word first, for ascending keys.
func (t *Trie) fillFromMatrix(matrix []uint64, key ID, first, width int) {
	t.reset()
	var room Scratch
	for ; len(matrix) > 0; matrix, key = matrix[width:], key+1 {
		n := 0
		for _, word := range matrix[:width] {
			n += bits.OnesCount64(word)
		}
		if n > 0 {
			t.branch([]ID{key})
			t.leaves.add(room.fromWords(matrix[:width], first, n))
		}
	}
	t.seal()
}

// transposeBlock swaps the two off-diagonal quarters of ever smaller squares.
func transposeBlock(m *[64]uint64) {
	mask := uint64(1)<<32 - 1
	for size := 32; size > 0; size /= 2 {
		for y := 0; y < 64; y = (y + size + 1) &^ size {
			differ := (m[y]>>size ^ m[(y+size)&63]) & mask
			m[y] ^= differ << size
			m[(y+size)&63] ^= differ
		}
		mask ^= mask << (size / 2)
	}
}
