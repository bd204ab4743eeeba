package build

import (
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// Build consumes the edges and returns this thread's share of the graph. It is collective.
func Build(t *team.Thread, e *Edges, o Options) *Graph {
	waves := planWaves(t, e.Chunks)
	degrees, freeDegrees := countDegrees(t, e, waves)
	order := Arrange(t, degrees, o)
	freeDegrees()
	defer order.Free()

	g := &Graph{Segment: order.Segment, Undirected: e.Undirected}
	b := builder{t, e, o, waves, order, g}
	switch {
	case o.Weights == NoWeights:
		buildLists(b, func(wave, []struct{}) {}, func(a, _ struct{}) struct{} { return a })
	case o.Weights == SummedWeight:
		buildLists(b, readWeights[float64], func(a, b float64) float64 { return a + b })
	case t.Any(slices.ContainsFunc(e.Chunks, func(c Chunk) bool { return c.Wide != nil })):
		buildLists(b, readWeights[float64], func(a, b float64) float64 { return min(a, b) })
	default:
		buildLists(b, readWeights[float32], func(a, b float32) float32 { return min(a, b) })
	}
	t.TrimRoutes()
	return g
}

type builder struct {
	t       *team.Thread
	edges   *Edges
	options Options
	waves   []wave
	order   *Order
	graph   *Graph
}

func buildLists[W any](b builder, read func(wave, []W), merge func(a, b W) W) {
	t, g := b.t, b.graph
	first, _ := g.Layout.Span(t.ID)
	var out, in *buckets[W]
	if b.options.Out || g.Undirected {
		out = newBuckets[W](t, b.order.OutDegrees, uint32(first), g.Layout.Size())
	}
	if b.options.In && !g.Undirected {
		in = newBuckets[W](t, b.order.InDegrees, uint32(first), g.Layout.Size())
	}
	route(b, read, out, in)

	s := sorter[W]{merge: merge, layout: g.Layout}
	if b.options.KeepRepeats {
		s.merge = nil
	}
	if out != nil {
		g.Out = s.drain(t, out, b.order.OutDegrees)
		for i := range g.OutDegrees {
			g.OutDegrees[i] = uint32(g.Out.Degree(i))
		}
	} else {
		s.dropped = newOutbox[uint32](t)
	}
	if in != nil {
		g.In = s.drain(t, in, b.order.InDegrees)
	} else if g.Undirected {
		g.In = g.Out
	}
	if s.dropped != nil {
		s.dropped.exchange(t, func(_ int, vertices []uint32) {
			for _, v := range vertices {
				g.OutDegrees[int(v)-first]--
			}
		})
	}
	g.Entries = t.Sum(uint64(s.written))
}

// route renumbers the edges and moves them into the buckets of their rows' owners.
func route[W any](b builder, read func(wave, []W), out, in *buckets[W]) {
	t, layout := b.t, b.graph.Layout
	vertexOf := b.order.VertexOf(t, b.edges.Ordinals)
	box := newOutbox[entry[W]](t)
	var weights []W
	for _, w := range b.waves {
		pairs := w.pairs()
		weights = slices.Grow(weights[:0], len(pairs))[:len(pairs)]
		read(w, weights)
		renumber(pairs, vertexOf.Items)
		if out != nil {
			addressForward(box, layout, pairs, weights)
			if b.graph.Undirected {
				addressBackward(box, layout, pairs, weights, false)
			}
			box.exchange(t, out.add)
		}
		if in != nil {
			addressBackward(box, layout, pairs, weights, true)
			box.exchange(t, in.add)
		}
		w.release()
	}
	vertexOf.Free(t)
	for _, chunk := range b.edges.Chunks {
		chunk.Pairs.Free()
		chunk.Narrow.Free()
		chunk.Wide.Free()
	}
	b.edges.Chunks = nil
}

// renumber is a loop of its own so that many of its cache misses overlap.
func renumber(pairs []Pair, vertexOf []uint32) {
	for i, p := range pairs {
		pairs[i] = Pair{vertexOf[p.From], vertexOf[p.To]}
	}
}

func addressForward[W any](box outbox[entry[W]], layout *tiling.Layout, pairs []Pair, weights []W) {
	for i, p := range pairs {
		owner := &box[layout.Owner(p.From)]
		*owner = append(*owner, entry[W]{weights[i], p.To, p.From})
	}
}

func addressBackward[W any](box outbox[entry[W]], layout *tiling.Layout, pairs []Pair, weights []W, loops bool) {
	for i, p := range pairs {
		if p.From != p.To || loops {
			owner := &box[layout.Owner(p.To)]
			*owner = append(*owner, entry[W]{weights[i], p.From, p.To})
		}
	}
}

func readWeights[W float32 | float64](w wave, into []W) {
	for i := range into {
		switch {
		case w.Wide != nil:
			into[i] = W(w.Wide.Items[w.lo+i])
		case w.Narrow != nil:
			into[i] = W(w.Narrow.Items[w.lo+i])
		default:
			into[i] = 1
		}
	}
}
