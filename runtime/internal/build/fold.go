package build

import (
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
)

const (
	wordBytes = 8
	// The sum of mostFolded bytes fits 16 bits.
	mostFolded = 256
)

// foldWindows takes windows over all ordinals, and leaves each thread a portion of its own,
// which holds the sum of its worker's. So a worker sends a byte for each ordinal, not one
// for each ordinal and thread. It is collective.
func (c *counter) foldWindows() {
	const evenBytes = 0x00ff00ff00ff00ff
	own := shm.View[uint64](c.memory.Items)
	windows := team.Siblings(c.t, own)
	lo, hi := team.Portion(len(own), c.t.Index, c.t.Threads)
	for w := lo; w < hi; w++ {
		var even, odd uint64 // four sums each
		for _, window := range windows {
			even += window[w] & evenBytes
			odd += window[w] >> 8 & evenBytes
		}
		own[w] = even&evenBytes | odd&evenBytes<<8
		if carries := even>>8&evenBytes | odd&^evenBytes; carries != 0 {
			c.carry(uint32(w*wordBytes), carries)
		}
	}
	first, end := min(lo*wordBytes, len(c.window)), min(hi*wordBytes, len(c.window))
	c.window, c.first = c.window[first:end], uint32(first)
}

// carry notes that the bytes from an ordinal on have wrapped around, as often as the bytes of carries say.
func (c *counter) carry(ordinal uint32, carries uint64) {
	for ; carries != 0; ordinal, carries = ordinal+1, carries>>8 {
		for range uint8(carries) {
			c.wrapped = append(c.wrapped, ordinal)
		}
	}
}
