package datalog

import "example.com/trialdb/datalog/internal/eval"

// Ranking makes a run tell in which order it derives some relations' rows, which is what a
// proof is read from. A rule of a relation in Counted gives a row one level above the highest
// that it reads, a rule of one in Free gives a row at that level, and a rule that reads none
// of them gives level 0. The first row of the relation Goal, if that is not empty, ends them all.
//
// Each ranked relation gains a last column: the round, as an integer, in which the row
// appeared. A row follows by some rule from rows of earlier rounds, and a row of a lower
// level has an earlier round. The rules of ranked relations are written without that
// column, and all other rules read it.
//
// The rules run as they are written, so none may add to a stored relation, read one that is
// fetched, or have a same-value literal. A ranked relation has a column and a rule at least, no
// Keep, and is no output. It reads only stored relations and, outside any negation, ranked ones.
type Ranking = eval.Ranking
