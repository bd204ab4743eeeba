package census

import (
	"math"
	"math/bits"

	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Census describes a whole graph. An undirected edge is one edge.
type Census struct {
	Vertices, Isolated uint64
	// Edges includes loops and repeats; Repeats counts all but the first of equal edges.
	Edges, Loops, Repeats uint64
	// Neighbours is the number of directed entries once repeats are merged.
	Neighbours uint64
	// Out and In count distinct neighbours. They are equal in an undirected graph.
	Out, In Histogram
	Weights Weights
}

// Histogram counts vertices by degree: Bins[i] has those whose degree takes i bits.
type Histogram struct {
	Bins    [33]uint64
	Largest uint64
}

// Weights describes the weights. Without any, all are 1.
type Weights struct {
	Present         bool
	Least, Greatest float64
	Whole           bool // all are whole numbers
	Narrow          bool // float32 holds all exactly
}

// Within reports whether all weights are whole numbers from lo to hi.
func (w Weights) Within(lo, hi float64) bool { return w.Whole && w.Least >= lo && w.Greatest <= hi }

// Take counts a graph that has Out and In lists. It is collective.
func Take(t *team.Thread, g *build.Graph) Census {
	c := Census{Vertices: g.Vertices}
	first, _ := g.Layout.Span(t.ID)
	for i := range g.Ordinals {
		out := c.countRow(g.Out.Of(i), uint32(first+i), g.Undirected)
		in := out
		if !g.Undirected {
			in = new(Census).countRow(g.In.Of(i), 0, false)
		}
		c.Neighbours += out
		c.Out.add(out)
		c.In.add(in)
		if out == 0 && in == 0 {
			c.Isolated++
		}
	}
	sum := t.Reduce(team.Record{c.Isolated, c.Edges, c.Loops, c.Repeats, c.Neighbours}, team.AddWords)
	c.Isolated, c.Edges, c.Loops, c.Repeats, c.Neighbours = sum[0], sum[1], sum[2], sum[3], sum[4]
	c.Out, c.In, c.Weights = c.Out.total(t), c.In.total(t), weigh(t, g.Out)
	return c
}

// countRow counts the edges of a vertex, an undirected one at its lesser end, and returns its distinct neighbours.
func (c *Census) countRow(list []uint32, vertex uint32, undirected bool) (neighbours uint64) {
	for i, v := range list {
		repeat := i > 0 && list[i-1] == v
		if !repeat {
			neighbours++
		}
		if undirected && v < vertex {
			continue
		}
		c.Edges++
		if repeat {
			c.Repeats++
		}
		if v == vertex {
			c.Loops++
		}
	}
	return neighbours
}

func (h *Histogram) add(degree uint64) {
	h.Bins[bits.Len64(degree)]++
	h.Largest = max(h.Largest, degree)
}

func (h *Histogram) total(t *team.Thread) (sum Histogram) {
	for _, own := range team.AllGather(t, []Histogram{*h}) {
		sum.Largest = max(sum.Largest, own[0].Largest)
		for bin, count := range own[0].Bins {
			sum.Bins[bin] += count
		}
	}
	return sum
}

func weigh(t *team.Thread, l *build.Lists) Weights {
	own := Weights{Present: l.Narrow != nil || l.Wide != nil, Least: math.Inf(1), Greatest: math.Inf(-1), Whole: true, Narrow: true}
	if !own.Present {
		return Weights{Least: 1, Greatest: 1, Whole: true, Narrow: true}
	}
	for e := range l.Targets {
		w := l.Weight(uint64(e))
		own.join(Weights{Least: w, Greatest: w, Whole: w == math.Trunc(w), Narrow: w == float64(float32(w))})
	}
	all := own
	for _, other := range team.AllGather(t, []Weights{own}) {
		all.join(other[0])
	}
	return all
}

func (w *Weights) join(other Weights) {
	w.Least, w.Greatest = min(w.Least, other.Least), max(w.Greatest, other.Greatest)
	w.Whole, w.Narrow = w.Whole && other.Whole, w.Narrow && other.Narrow
}

// IDRange returns the least and the greatest id; for names, the widest range there is. It is collective.
func IDRange(t *team.Thread, g *build.Graph, labels *ingest.Labels) (least, greatest uint64) {
	if labels.Named() {
		return 0, math.MaxUint64
	}
	first, last := uint32(ingest.None), uint32(0)
	for _, ordinal := range g.Ordinals {
		first, last = min(first, ordinal), max(last, ordinal)
	}
	ends := labels.IDs(t, []uint32{uint32(t.Min(uint64(first))), uint32(t.Max(uint64(last)))})
	return ends.Words[0], ends.Words[1]
}
