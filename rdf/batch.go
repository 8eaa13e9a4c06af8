package rdf

// Batch is a run of rows on its way from a file to a dictionary. It holds the
// terms as their keys, end to end, so that a load allocates nothing for each one.
type Batch struct {
	Arity int
	Keys  []byte   // see [Term.Key]
	Ends  []uint32 // where each key ends in Keys; Arity of them make a row
}

// Len returns the number of rows.
func (b *Batch) Len() int { return len(b.Ends) / max(b.Arity, 1) }

// Row returns a copy of row i.
func (b *Batch) Row(i int) []Term {
	row, start := make([]Term, b.Arity), uint32(0)
	if i > 0 {
		start = b.Ends[i*b.Arity-1]
	}
	for column, end := range b.Ends[i*b.Arity:][:b.Arity] {
		row[column], start = Term{string(b.Keys[start:end])}, end
	}
	return row
}
