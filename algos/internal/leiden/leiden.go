package leiden

import (
	"math"

	"github.com/numagraph/numagraph/internal/splitmix"
	"github.com/numagraph/numagraph/runtime"
)

// Weight is the type of an edge's weight. It must hold the total of the graph.
type Weight interface{ uint32 | uint64 }

// A Search is one thread's handle on the search for communities that all threads
// make together. Its methods are collective.
type Search[W Weight] struct {
	t    *runtime.Thread
	seed uint64
	// total is the weight of all lists, so twice that of the edges.
	total      float64
	resolution float64
	// perVolume is the current resolution over the total.
	perVolume float64

	// vertices is the first level. The later ones take turns in coarse.
	vertices level[W]
	coarse   [2]level[W]
	schedule schedule

	// These are by node of the current level.
	communities, parts grouping
	awake              []bool
	members            []member
	// numbers gives a founder its node in the next level, and founders is the way back.
	numbers, founders []uint32

	// absorbedBy holds, by row, a lower row in the same node, or else the row itself.
	absorbedBy []uint32
	// squares is this thread's share of the sum of the squared volumes of the finished communities.
	squares fraction

	// The rest is the thread's own room to work in.
	draft        draft
	tally        tally[W]
	ledger       ledger
	moves, joins []move
	nodes, woken []uint32
	// around holds the groups at the ends of one node's edges, and inner those edges that stay in its community.
	around []uint32
	inner  struct {
		targets []uint32
		weights []W
	}
	// warmth keeps the compiler from leaving out the reads of warm.
	warmth uint32
}

const (
	// firstTolerance is the gain below which a sweep ends the first level. It halves
	// with each level, as the sweeps get cheaper.
	firstTolerance = 1e-3
	// Single vertices first move at so many times the resolution. Otherwise a few communities
	// of a social network flood the graph before its smaller ones have formed.
	openingResolution = 2
)

// New copies the graph, which must be undirected and simple, into shared memory.
func New[W Weight](t *runtime.Thread, resolution float64, seed uint64, units Units) *Search[W] {
	n := t.Vertices()
	s := &Search[W]{
		t: t, seed: seed, resolution: resolution, schedule: newSchedule(t),
		communities: newGrouping(t), parts: newGrouping(t),
		awake: runtime.Shared[bool](t, n), members: runtime.Shared[member](t, n),
		numbers: runtime.Shared[uint32](t, n), founders: runtime.Shared[uint32](t, n),
		absorbedBy: runtime.Shared[uint32](t, n),
	}
	s.copyGraph(units)
	return s
}

// Iterate runs one iteration, whose number draws the batches. It starts from the
// communities in labels, and returns the modularity of those that it leaves there.
// A label is, by owned vertex, the lowest row in its community.
func (s *Search[W]) Iterate(number int, labels []uint32) (modularity float64) {
	for i, row := range s.t.Rows() {
		s.communities.of[row], s.absorbedBy[row] = labels[i], row
	}
	s.squares = 0
	s.t.Barrier()

	g, tolerance := &s.vertices, firstTolerance
	for depth := 0; ; depth++ {
		s.schedule.draw(g.nodes, splitmix.Mix(splitmix.Mix(s.seed)+uint64(number)<<32+uint64(depth)))
		s.perVolume = s.resolution / s.total
		if number == 0 && depth == 0 {
			s.perVolume *= openingResolution
		}
		s.moveNodes(g, tolerance)
		merged := s.refine(g, withinCommunities)
		if !merged {
			// Moving is not exact, and may have left two communities that are better as one.
			s.perVolume = s.resolution / s.total
			merged = s.refine(g, anywhere)
		}
		s.t.EndDirectRound(len(g.nodes))
		if !merged {
			break
		}
		next := &s.coarse[depth%2]
		s.contract(g, next)
		g, tolerance = next, tolerance/2
	}

	// Each node is now a community. It is connected, because a part only ever grows along an edge.
	for i, row := range s.t.Rows() {
		for s.absorbedBy[row] != row {
			row = s.absorbedBy[row]
		}
		labels[i] = row
	}
	return s.modularity(g)
}

// gain returns how much better than alone a node of some weight is in a group of
// some volume, to which its edges weigh links. Half the total makes 1 of modularity.
func (s *Search[W]) gain(links W, weight, volume int64) float64 {
	// The conversion forbids a fused multiply-add, which only some processors would use.
	return float64(int64(links)) - float64(float64(weight)*float64(volume)*s.perVolume)
}

// modularity returns the score of the communities that are the nodes of the last level.
func (s *Search[W]) modularity(g *level[W]) float64 {
	between := 0
	lo, hi := portion(s.t, len(g.nodes))
	for _, n := range g.nodes[lo:hi] {
		s.finish(n)
		targets, weights := g.edges(n)
		between += int(weightOf(targets, weights))
	}
	between, squares := s.t.Count(between), fraction(s.t.Count(int(s.squares)))
	if s.total == 0 {
		return 0
	}
	return 1 - float64(between)/s.total - float64(s.resolution*squares.float())
}

// finish counts a node that is a whole community towards the modularity.
func (s *Search[W]) finish(n node) {
	if n.weight > 0 {
		share := float64(n.weight) / s.total
		s.squares += fractionOf(share * share)
	}
}

// A fraction is a number below 8 in fixed point, so that sums are the same in any order.
type fraction int64

const fractionOne = 1 << 60

func fractionOf(x float64) fraction { return fraction(math.Round(x * fractionOne)) }

func (f fraction) float() float64 { return float64(f) / fractionOne }
