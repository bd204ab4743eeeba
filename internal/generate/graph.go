package generate

import (
	"math"

	"github.com/numagraph/numagraph/internal/fault"
)

// Kind names a family of graphs.
type Kind string

const (
	// Kronecker has Graph500's skewed degrees, with loops, repeats and shuffled ids.
	Kronecker Kind = "kronecker"
	// Uniform draws both ends of each edge evenly.
	Uniform Kind = "uniform"
	// Grid stands in for a road network: a lattice with 35% of its edges left out.
	Grid Kind = "grid"
)

// MaxScale is the largest scale whose ids fit 32 bits.
const MaxScale = 32

// maxEdges keeps the index of every random word of an edge within 64 bits.
const maxEdges = 1 << 48

// Graph describes a synthetic graph on the vertices 0..2^Scale-1.
type Graph struct {
	Kind       Kind
	Scale      int
	EdgeFactor int // edges per vertex; a grid ignores it
	Seed       uint64
}

// Edge is one generated edge.
type Edge struct {
	From, To uint32
	Random   uint32 // uniform bits, independent of the ends, from which weights are made
}

// Weight is uniform over 1..255.
func (e Edge) Weight() uint32 { return 1 + uint32(uint64(e.Random)*255>>32) }

// Fraction is uniform over [0, 1), the weight that Graph500 asks for.
func (e Edge) Fraction() float32 { return float32(e.Random>>8) / (1 << 24) }

// Validate refuses parameters that describe no graph.
func (g Graph) Validate() error {
	switch {
	case g.Kind != Kronecker && g.Kind != Uniform && g.Kind != Grid:
		return fault.Inputf("unknown kind of graph %q: use kronecker, uniform or grid", g.Kind)
	case g.Scale < 1 || g.Scale > MaxScale:
		return fault.Inputf("--scale %d: must be from 1 to %d (the graph has 2^scale vertices)", g.Scale, MaxScale)
	case g.EdgeFactor < 1 || g.EdgeFactor > maxEdges>>g.Scale:
		return fault.Inputf("--edge-factor %d: must be from 1 to %d at this scale", g.EdgeFactor, maxEdges>>g.Scale)
	}
	return nil
}

// Vertices is the number of ids, of which some may have no edge.
func (g Graph) Vertices() uint64 { return 1 << g.Scale }

// Slots is the number of edge indices. Each holds one edge, except that a grid leaves some empty.
func (g Graph) Slots() uint64 {
	if g.Kind == Grid {
		return 2 * g.Vertices()
	}
	return uint64(g.EdgeFactor) * g.Vertices()
}

// Append appends the edges of the slots [lo, hi) of a valid graph to edges.
func (g Graph) Append(edges []Edge, lo, hi uint64) []Edge {
	switch g.Kind {
	case Kronecker:
		return g.appendKronecker(edges, lo, hi)
	case Uniform:
		return g.appendUniform(edges, lo, hi)
	default:
		return g.appendGrid(edges, lo, hi)
	}
}

func (g Graph) appendUniform(edges []Edge, lo, hi uint64) []Edge {
	random, mask := newStream(g.Seed), uint32(g.Vertices()-1)
	for slot := lo; slot < hi; slot++ {
		ends := random.at(2 * slot)
		edges = append(edges, Edge{uint32(ends) & mask, uint32(ends>>32) & mask, uint32(random.at(2*slot + 1))})
	}
	return edges
}

// gridKeep is the probability 0.65 as a bound on 32 random bits.
const gridKeep = 65 * math.MaxUint32 / 100

// appendGrid numbers vertices row by row. Slot 2v is the edge to the right of v
// and slot 2v+1 the edge below. An odd scale gives twice as many rows as columns.
func (g Graph) appendGrid(edges []Edge, lo, hi uint64) []Edge {
	random, width := newStream(g.Seed), uint64(1)<<(g.Scale/2)
	for slot := lo; slot < hi; slot++ {
		from := slot / 2
		to := from + width
		inside := to < g.Vertices()
		if slot%2 == 0 {
			to = from + 1
			inside = to&(width-1) != 0
		}
		if bits := random.at(slot); inside && bits>>32 < gridKeep {
			edges = append(edges, Edge{uint32(from), uint32(to), uint32(bits)})
		}
	}
	return edges
}
