// Package leiden holds the three phases of the Leiden algorithm (Traag, Waltman
// and van Eck, 2019): local moving, refinement and contraction.
//
// A level is the graph that the phases work on. The nodes of the first are the
// vertices, numbered by row, and those of each later one are groups of them.
// Refinement splits each community into parts, which are the next level's nodes.
//
// The answer does not depend on the threads, for three reasons. Blocks of nodes move
// in batches that the seed alone draws, and none sees another's moves in its batch.
// Weights are whole numbers, so their sums are the same in any order. And a tie is
// decided by an order that the seed draws, never by what was seen first.
//
// All levels lie in shared memory, so any thread can take any node.
package leiden
