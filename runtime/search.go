package runtime

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/frontier"
)

// NoVertex is a number that no vertex and no ordinal has.
const NoVertex = math.MaxUint32

// Direction is how a breadth-first search finds its next level.
type Direction string

// The directions. All find the same levels.
const (
	// PushOrPull, which the empty Direction also means, chooses in each round.
	PushOrPull Direction = "auto"
	// Push follows the out-edges of the frontier.
	Push Direction = "push"
	// Pull lets every unreached vertex look for an in-edge from the frontier.
	Pull Direction = "pull"
)

// PrepareSearch builds what Search and NewSweep read of the graph besides its
// lists. Call it in Prepare; otherwise their first use does. It is collective.
func PrepareSearch(t *Thread) { t.searchView() }

func (t *Thread) searchView() *frontier.View {
	t.Out() // explains itself if the program did not ask for the view
	return Keep(t, func() *frontier.View { return frontier.NewView(t.engine()) })
}

// Search runs a breadth-first search along out-edges. For each depth, in rising
// order, it calls visit with the owned vertices of that depth, if there are any.
// It needs the view OutLists, and without InLists it only pushes.
//
// Search is collective, but visit must call nothing collective: a thread that
// holds the whole frontier runs ahead alone.
func Search(t *Thread, source uint32, d Direction, visit func(depth int, vertices []uint32)) {
	direction := frontier.Either
	switch d {
	case Push:
		direction = frontier.Push
	case Pull:
		direction = frontier.Pull
	}
	frontier.NewSearch(t.engine(), t.searchView(), direction).Run(source, visit)
}

// A Sweep sums values along the edges of shortest paths, by hops, from several
// sources at once. It needs the views OutLists and InLists. All its methods but
// Capacity are collective; the visit functions must call nothing collective.
type Sweep struct{ sweep *frontier.Sweep }

// NewSweep returns a sweep that lasts until the trial ends. It is collective.
func NewSweep(t *Thread) *Sweep {
	t.In() // explains itself if the program did not ask for the view
	return &Sweep{frontier.NewSweep(t.engine(), t.searchView())}
}

// Capacity returns the most sources that the next Search takes, on every thread the same.
func (s *Sweep) Capacity() int { return s.sweep.Capacity() }

// Search finds the levels from each source. Only a source's owner needs to know
// it; the other threads may pass NoVertex in its stead.
//
// An owned vertex gets a place for each depth at which some source finds it, and
// each place has width values, one for each source and perhaps some to spare.
// Search returns the width, and the number of this thread's places.
func (s *Sweep) Search(sources []uint32) (width, places int) { return s.sweep.Search(sources) }

// Forward visits the places by rising depth, in runs that begin at the given
// place. The sums of a vertex combine the values of its predecessors on shortest
// paths, and visit changes them into its own. A source's sum is seed. Where a
// source does not find the vertex at this depth the sum is the rule's Identity,
// and must stay so. A rule without Combine adds, much faster; Along is not used.
func (s *Sweep) Forward(rule Rule[float64], seed float64, visit func(place int, vertices []uint32, sums []float64)) {
	s.sweep.Forward(frontier.Rule[float64](rule), seed, visit)
}

// Backward is Forward by falling depth, over successors. It leaves out the sources.
func (s *Sweep) Backward(rule Rule[float64], visit func(place int, vertices []uint32, sums []float64)) {
	s.sweep.Backward(frontier.Rule[float64](rule), visit)
}
