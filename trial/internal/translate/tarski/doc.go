// Package tarski translates between paths and plain SPARQL, by Theorems 4.1 and 4.2 of
// Zhang and Van den Bussche, "On the Power of SPARQL in Expressing Navigational Queries".
//
// [ToSPARQL] writes a star-free path as a standard query. Start with tosparql.go. Then shape.go
// measures the path, walk.go has a case for each operator, and group.go finds what binds each variable.
// [FromNSPARQL] does the same for each path in a pattern.
//
// [ToPath] goes the other way in two stages. First read.go and filter.go turn a pattern
// into a formula of first-order logic, which settles all questions of scope. Then
// eliminate.go takes the formula's variables away one by one, until two are left.
//
// Both directions work with the terms of the graph alone. The one thing that a path can
// say of any other term is that self::a holds of an absent a. Such a pair is a stray, and
// stray.go adds those at the end.
package tarski
