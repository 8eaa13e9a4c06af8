package index

// Set is a set of ids.
type Set struct{ ids []ID }
