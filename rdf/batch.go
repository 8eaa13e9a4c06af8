package rdf

// Batch is a run of rows on its way from a file to a dictionary. It holds the
// terms as their keys, end to end, so that a load allocates nothing for each one.
// It passes between the packages under trial, and programs do not meet it.
type Batch struct {
	Arity int
	Keys  []byte   // see [Term.Key]
	Ends  []uint32 // where each key ends in Keys; Arity of them make a row
}

// Len returns the number of rows.
func (b *Batch) Len() int { return len(b.Ends) / max(b.Arity, 1) }
