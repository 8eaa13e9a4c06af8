package shortest

import "example.com/trialdb/index"

// numbering gives keys the numbers 0, 1, 2 and so on. Each key has a leading term. Most terms
// lead one key and ids are dense, so an array finds most keys, at far less cost than a map.
type numbering[Key comparable] struct {
	keys   []Key
	first  []int32 // by term, 1 more than the number of a key that it leads
	others map[Key]int32
}

// newNumbering makes room for about n keys, whose leading terms go up to most.
func newNumbering[Key comparable](n int, most index.ID) *numbering[Key] {
	const sparsest = 16
	numbers := &numbering[Key]{keys: make([]Key, 0, n), others: map[Key]int32{}}
	if int64(most) < sparsest*int64(n) {
		numbers.first = make([]int32, int(most)+1)
	}
	return numbers
}

// find returns a key's number, or [None].
func (n *numbering[Key]) find(lead index.ID, key Key) int {
	if int64(lead) < int64(len(n.first)) {
		if i := int(n.first[lead]) - 1; i == None || n.keys[i] == key {
			return i
		}
	}
	return int(n.others[key]) - 1
}

// add returns a key's number, and whether it is new.
func (n *numbering[Key]) add(lead index.ID, key Key) (int, bool) {
	if i := n.find(lead, key); i != None {
		return i, false
	}
	if n.keys = append(n.keys, key); int64(lead) < int64(len(n.first)) && n.first[lead] == 0 {
		n.first[lead] = int32(len(n.keys))
	} else {
		n.others[key] = int32(len(n.keys))
	}
	return len(n.keys) - 1, true
}

// batch proves each of the claims once, by one call, and returns a step for every claim.
func batch[Claim comparable](claims []Claim, lead func(Claim) index.ID, prove func(distinct []Claim) []int) []int {
	if len(claims) == 0 {
		return nil
	}
	var most index.ID
	for _, claim := range claims {
		most = max(most, lead(claim))
	}
	numbers, steps := newNumbering[Claim](len(claims), most), make([]int, len(claims))
	for i, claim := range claims {
		steps[i], _ = numbers.add(lead(claim), claim)
	}
	proved := prove(numbers.keys)
	for i, n := range steps {
		steps[i] = proved[n]
	}
	return steps
}
