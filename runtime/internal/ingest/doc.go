// Package ingest turns the user's ids into ordinals, and back.
//
// An ordinal is a uint32 that ascends with the id. Small dense numbers are their
// own ordinals. Names and sparse numbers are interned once per worker while the
// file is read (dictionary.go, interner.go, finder.go, packed.go), and ranked among all
// workers' by a sample sort (rank.go), so that memory follows the number of vertices.
//
// Every function that takes a team.Thread is collective unless it says otherwise.
package ingest
