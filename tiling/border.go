package tiling

import (
	"sync/atomic"

	"github.com/numagraph/numagraph/shm"
)

// A Border records which parts of its copy of x a worker reads, beyond its own
// segments. All of the worker's threads may mark it at once.
type Border struct {
	lo, hi uint32        // the columns of the worker's own segments
	read   []atomic.Bool // one for every borderColumns columns
}

const borderColumns = 64

// NewBorder returns an empty border, for columns that were placed without interleaving.
func (c *Columns) NewBorder() *Border {
	b := &Border{lo: uint32(c.width), read: make([]atomic.Bool, c.width/borderColumns+1)}
	for index := range c.grid.Threads {
		for _, run := range c.Runs(c.worker*c.grid.Threads + index) {
			b.lo, b.hi = min(b.lo, run.At), max(b.hi, run.At+run.Count)
		}
	}
	return b
}

// MarkBorder records what a strip reads. It skips the cells that lie within the
// worker's own columns, so it takes little time where the border is small.
func MarkBorder[T Float](b *Border, s *Strip[T]) {
	words := s.Words
	for _, c := range s.Cells {
		bundles, pairs := words[:c.BundleWords], words[c.BundleWords:][:c.Pairs]
		words = words[c.BundleWords+c.Pairs:]
		if c.Column >= b.lo && uint64(c.Column)+StripRows <= uint64(b.hi) {
			continue
		}
		for len(bundles) > 0 {
			end := 1 + (1+bundles[0])*Lanes/2
			for _, column := range shm.View[uint16](shm.Bytes(bundles[1+Lanes/2 : end])) {
				b.mark(c.Column + uint32(column))
			}
			bundles = bundles[end:]
		}
		for _, pair := range pairs {
			b.mark(c.Column + pair%StripRows)
		}
	}
}

func (b *Border) mark(column uint32) {
	if read := &b.read[column/borderColumns]; !read.Load() {
		read.Store(true)
	}
}

// meets reports whether some column of the run may be read.
func (b *Border) meets(run Run) bool {
	for i := run.At / borderColumns; i*borderColumns < run.At+run.Count; i++ {
		if b.read[i].Load() {
			return true
		}
	}
	return false
}

// KeepBorder clears the Bits of a segment's chunks that lie outside the border.
func (c *Columns) KeepBorder(segment int, b *Border) {
	const words = ChunkVertices / 64
	for k, run := range c.Runs(segment) {
		if !b.meets(run) {
			clear(c.Bits(segment)[k*words:][:words])
		}
	}
}

// Recount empties the runs of a segment whose Bits have been cleared. The others stay where they are.
func (c *Columns) Recount(segment int) {
	runs := c.Runs(segment)
	for k, packed := range PackedRuns(c.Bits(segment)) {
		runs[k].Count = packed.Count
	}
}
