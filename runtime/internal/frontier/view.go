package frontier

import (
	"math"
	"math/bits"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// View is what a Search reads of the graph besides its lists. It does not depend on the source.
type View struct {
	// hubs holds, by owned vertex, the in-neighbour of highest degree. A pull tries
	// it first, and so spares most vertices a visit to their list.
	hubs []uint32
	// Bitmaps by owned vertex: those that may have an in-edge, and those that have more than one.
	reachable, several []uint64
	// Of the whole graph: the vertices in reachable, and the length of the longest list.
	candidates, longest uint64
}

// NewView is collective.
func NewView(e *Engine) *View {
	_, count := e.owned()
	words := (count + 63) / 64
	v := &View{reachable: take[uint64](e, Own, words), several: take[uint64](e, Own, words)}
	clear(v.reachable)
	clear(v.several)
	for i := range count {
		in := 1
		if e.In != nil {
			in = e.In.Degree(i)
		}
		v.reachable[i/64] |= uint64(min(in, 1)) << (i % 64)
		v.several[i/64] |= uint64(min(in/2, 1)) << (i % 64)
		v.candidates += uint64(min(in, 1))
		v.longest = max(v.longest, uint64(in), uint64(e.Out.Degree(i)))
	}
	v.candidates, v.longest = e.Team.Sum(v.candidates), e.Team.Max(v.longest)
	if e.In != nil {
		v.hubs = take[uint32](e, Own, 64*words)
		v.findHubs(e)
	}
	return v
}

// skewed reports whether the size of a frontier says little about its edges.
func (v *View) skewed(e *Engine) bool { return v.longest > 4*v.meanDegree(e) }

func (v *View) meanDegree(e *Engine) uint64 { return uint64(e.Edges)/max(1, v.candidates) + 1 }

// edgesOf is Engine.edgesOf, which it spares a graph whose degrees are all alike.
func (v *View) edgesOf(e *Engine, lists *tiling.Lists, vertices []uint32) uint64 {
	if v.skewed(e) {
		return e.edgesOf(lists, vertices)
	}
	return uint64(len(vertices)) * v.meanDegree(e)
}

func (v *View) findHubs(e *Engine) {
	first, count := e.owned()
	sizes := team.PerWorker[uint8](e.Team, e.Layout.Size())
	for i := range count {
		sizes.Items[int(first)+i] = sizeOfDegree(e.Out.Degree(i))
	}
	team.Replicate(e.Team, sizes.Items, e.Layout.Span)
	sample := 1 // where degrees are alike, any neighbour will do
	if v.skewed(e) {
		sample = 64
	}
	for i := range count {
		v.hubs[i] = largest(e.In.Of(i), sizes.Items, sample)
	}
	sizes.Free(e.Team)
}

// sizeOfDegree is a logarithm in eighths, which fits a byte and so keeps the array in cache.
func sizeOfDegree(degree int) uint8 {
	shift := max(bits.Len(uint(degree))-4, 0)
	return uint8(min(8*shift+degree>>shift, math.MaxUint8))
}

// largest looks at no more than a sample of a long list: its vertex is itself a
// hub, and is reached before pulling begins.
func largest(list []uint32, sizes []uint8, sample int) uint32 {
	best := uint64(0)
	for i, stride := 0, len(list)/sample+1; i < len(list); i += stride {
		best = max(best, uint64(sizes[list[i]])<<32|uint64(list[i]))
	}
	return uint32(best)
}
