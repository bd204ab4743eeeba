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
	return &crew[S]{t, runtime.Siblings(t, crewMember[S]{state, vertices})}
}

// blocks gives each block of the worker's vertices to one thread, with its owner's
// state. Every thread must range over it, and a barrier must follow.
func (c *crew[S]) blocks() iter.Seq2[S, block] {
	const each = 32
	return func(yield func(S, block) bool) {
		for piece := range c.t.Pieces(each * len(c.members)) {
			member, nth := &c.members[piece%len(c.members)], piece/len(c.members)
			size := (member.vertices/(64*each) + 1) * 64
			b := block{nth * size, min((nth+1)*size, member.vertices)}
			if b.lo < b.hi && !yield(member.state, b) {
				return
			}
		}
	}
}
