package frontier

import (
	"math"
	"math/bits"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/tiling"
)

// View is what a Search reads of the graph besides its lists. It does not depend on the source.
type View struct {
	// probes holds a few in-neighbours of each owned vertex, one in each array, and in
	// the first the one of highest degree. They spare most pulls a visit to the list.
	probes [][]uint32
	// Bitmaps by owned vertex: those that may have an in-edge, and those that have more than the probes.
	reachable, longer []uint64
	// Of the whole graph: the vertices in reachable, and the length of the longest list.
	candidates, longest uint64
}

const mostProbes = 4

// NewView is collective.
func NewView(e *Engine) *View {
	_, count := e.owned()
	words := (count + 63) / 64
	v := &View{reachable: take[uint64](e, Own, words), longer: take[uint64](e, Own, words)}
	clear(v.reachable)
	for i := range count {
		in := 1
		if e.In != nil {
			in = e.In.Degree(i)
		}
		v.reachable[i/64] |= uint64(min(in, 1)) << (i % 64)
		v.candidates += uint64(min(in, 1))
		v.longest = max(v.longest, uint64(in), uint64(e.Out.Degree(i)))
	}
	v.candidates, v.longest = e.Team.Sum(v.candidates), e.Team.Max(v.longest)
	if e.In != nil {
		for range min(max(v.meanDegree(e)/4, 1), mostProbes) {
			v.probes = append(v.probes, take[uint32](e, Own, 64*words))
		}
		v.fillProbes(e)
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

func (v *View) fillProbes(e *Engine) {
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
	clear(v.longer)
	for i := range count {
		if list := e.In.Of(i); len(list) > 0 {
			at := largest(list, sizes.Items, sample)
			for _, probes := range v.probes {
				if probes[i], at = list[at], at+1; at == len(list) {
					at = 0
				}
			}
			if len(list) > len(v.probes) {
				v.longer[i/64] |= 1 << (i % 64)
			}
		}
	}
	sizes.Free(e.Team)
}

// sizeOfDegree is a logarithm in eighths, which fits a byte and so keeps the array in cache.
func sizeOfDegree(degree int) uint8 {
	shift := max(bits.Len(uint(degree))-4, 0)
	return uint8(min(8*shift+degree>>shift, math.MaxUint8))
}

// largest returns the place in list of the vertex of highest degree. It looks at
// no more than a sample of a long list: its vertex is itself a
// hub, and is reached before pulling begins.
func largest(list []uint32, sizes []uint8, sample int) (at int) {
	best := uint64(0)
	for i, stride := 0, len(list)/sample+1; i < len(list); i += stride {
		best = max(best, uint64(sizes[list[i]])<<32|uint64(i))
	}
	return int(uint32(best))
}
