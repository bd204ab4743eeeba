package algos

import (
	"iter"

	"github.com/numagraph/numagraph/runtime"
)

// A crew lets the threads of one worker work on each other's vertices, where
// their costs differ too much for each thread to keep to its own.
type crew[S any] struct {
	t       *runtime.Thread
	members []crewMember[S]
	// No member has more than blocksEach blocks of blockSize vertices.
	blocksEach, blockSize int
}

type crewMember[S any] struct {
	state    S
	vertices int
}

// A block is the owned vertices of some thread from lo up to hi. No two blocks
// share a word of a bitmap.
type block struct{ lo, hi int }

// newCrew takes the thread's state, and how many of its vertices need work. It is collective.
func newCrew[S any](t *runtime.Thread, state S, vertices int) *crew[S] {
	c := &crew[S]{t: t, members: runtime.Siblings(t, crewMember[S]{state, vertices})}
	most := 0
	for _, member := range c.members {
		most = max(most, member.vertices)
	}
	// All threads wait for the last block, so the more there are, the shorter it must be.
	const unit, blocksPerThread = 256, 16
	c.blockSize = (most/(blocksPerThread*len(c.members))/unit + 1) * unit
	c.blocksEach = (most + c.blockSize - 1) / c.blockSize
	return c
}

// blocks gives each block of the worker's vertices to one thread, with its owner's
// state. Every thread must range over it, and a barrier must follow.
func (c *crew[S]) blocks() iter.Seq2[S, block] {
	return func(yield func(S, block) bool) {
		for piece := range c.t.Pieces(c.blocksEach * len(c.members)) {
			member, nth := &c.members[piece%len(c.members)], piece/len(c.members)
			b := block{nth * c.blockSize, min((nth+1)*c.blockSize, member.vertices)}
			if b.lo < b.hi && !yield(member.state, b) {
				return
			}
		}
	}
}
