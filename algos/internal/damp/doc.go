// Package damp is the arithmetic that PageRank does on each vertex in a round.
// On a mesh it would cost as much as the multiply, so it has a vector kernel too.
package damp
