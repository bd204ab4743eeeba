package tiling

import "github.com/numagraph/numagraph/shm"

// Float is the type of the weights in a tile and of the vector that it multiplies.
type Float interface{ float32 | float64 }

const (
	// StripRows is the most rows in a strip, and the most columns in a cell:
	// within a cell, both have 16-bit numbers.
	StripRows = 1 << 16
	// Lanes is the number of row pieces that lie side by side in a bundle.
	Lanes = 16
)

// A Strip holds the entries of consecutive rows in all the tiles that one thread
// owns along those rows. Its columns are positions in the worker's copy of x;
// see [Columns].
type Strip[T Float] struct {
	First   int      // the first row, counted from the start of its segment
	Rows    int      // at most StripRows
	Cells   []Cell   // what Words and Weights hold, in their order
	Words   []uint32 // for each cell, its bundles and then its pairs
	Weights []T      // one for each entry, in the order of the entries; empty if all are 1
}

// A Cell describes entries of a strip whose columns are close enough together
// for their part of x to stay in cache. It stores each in one of two ways.
//
// A bundle holds [Lanes] pieces of rows, all of one length n, to be summed side
// by side. It is a word that holds n, then Lanes 16-bit rows, then n steps of
// Lanes 16-bit columns. A long row has several pieces, maybe in one bundle.
//
// A pair is a word row<<16 | column, for an entry that is alone in its row of
// the cell, or left over from the bundles. Pairs ascend by cache line of x.
type Cell struct {
	Column      uint32 // the column that the cell's 16-bit columns count from
	BundleWords uint32
	Bundled     uint32 // entries in bundles
	Pairs       uint32
}

// Pieces returns the number of row pieces in the cell's bundles.
func (c Cell) Pieces() int { return int(c.BundleWords-c.Bundled/2) / (1 + Lanes/2) * Lanes }

// UsedRows returns the bitmap of the strip's rows that have entries.
func (s *Strip[T]) UsedRows() []uint64 {
	used := make([]uint64, (s.Rows+63)/64)
	words := s.Words
	for _, c := range s.Cells {
		for at := uint32(0); at < c.BundleWords; at += 1 + (1+words[at])*Lanes/2 {
			for _, row := range shm.View[uint16](shm.Bytes(words[at+1:][:Lanes/2])) {
				used[row/64] |= 1 << (row % 64)
			}
		}
		for _, pair := range words[c.BundleWords:][:c.Pairs] {
			used[pair>>16/64] |= 1 << (pair >> 16 % 64)
		}
		words = words[c.BundleWords+c.Pairs:]
	}
	return used
}
