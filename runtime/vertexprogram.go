package runtime

import (
	"slices"

	"github.com/numagraph/numagraph/spmv"
)

// VertexProgram is an algorithm in rounds of three steps: the active vertices
// broadcast a message along their edges, the messages that reach a vertex are
// combined into one, and the vertex applies that to its state and says whether it
// is active in the next round. Make one inside a Program's Run, over state by
// owned vertex, and run it.
//
// Broadcast and Apply get many vertices at a time, as indices into such state.
// They run on the owner's thread, so they need no locks. They must not change or
// keep vertices, nor make a collective call.
type VertexProgram[T Number] struct {
	// Broadcast sets messages[i] to what vertices[i] sends along each of its edges.
	Broadcast func(vertices []uint32, messages []T)

	// Semiring says how messages cross edges and combine, unless Rule has a Combine.
	// T must then be float64, or float32 if the Description says Float32.
	Semiring spmv.Semiring
	Rule     Rule[T]
	// Heading is Forward by default.
	Heading Heading

	// Apply takes the combined message of each of vertices, and appends to active
	// those of them that are to broadcast in the next round. A vertex whose messages
	// come to the identity is left out. The run ends when no vertex is active.
	Apply func(vertices []uint32, combined []T, active []uint32) []uint32

	// Dense makes every vertex broadcast and apply in every round, as an iteration
	// towards a fixed point needs. Only Stop ends the run then, and Apply need not append.
	Dense bool
	// Stop, if not nil, is called on every thread after each round, with the number
	// of rounds so far, and may make collective calls. All threads must answer alike.
	Stop func(rounds int) bool
}

// Run starts with every vertex active, and returns the number of rounds. It is collective.
//
// Rounds with few active vertices use the lists that the Heading names, and cost
// in proportion to those vertices. Over a Semiring, rounds with many multiply by
// tiles: InTiles for Forward, OutTiles for Backward. The Description asks for
// either view, or for both to have each round take the faster.
func (p VertexProgram[T]) Run(t *Thread) (rounds int) {
	r := newVertexRun(t, p)
	return r.run(r.all)
}

// RunFrom is Run where only the given owned vertices are active at first.
func (p VertexProgram[T]) RunFrom(t *Thread, active []uint32) (rounds int) {
	return newVertexRun(t, p).run(slices.Compact(slices.Sorted(slices.Values(active))))
}

// FindOwned is Find for those of the vertices that this thread owns, as indices
// into a slice by owned vertex. It is collective.
func (t *Thread) FindOwned(ids ...string) (owned []uint32, err error) {
	vertices, err := t.Find(ids...)
	for _, v := range vertices {
		if i := v - t.First(); i < uint32(t.Owned()) {
			owned = append(owned, i)
		}
	}
	return owned, err
}
