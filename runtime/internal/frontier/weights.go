package frontier

import (
	"math"
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/spmv"
	"github.com/numagraph/numagraph/tiling"
)

// Weights is what Paths needs to know of a graph's weights. It does not depend on the source.
type Weights struct {
	// Small says that all are whole and not negative, and that no path weighs 2^32-1.
	Small bool
	// Delta is a good width for a bucket.
	Delta float64
	// light, if not nil, holds the thread's out-edges that weigh no more than heavy.
	light *tiling.Lists
	heavy float64
}

// SurveyWeights is collective.
func SurveyWeights(e *Engine) *Weights {
	limit := float64((math.MaxUint32 - 1) / max(1, e.Vertices))
	small := limit >= 1 && e.Out.Wide == nil && allWhole(e.Out.Narrow, limit)
	w, sample := &Weights{Small: !e.Team.Any(!small), Delta: 1}, sampleWeights(e)
	mean, atEdge := meanDegrees(e)
	// With more than one edge under delta at the end of a random edge, relaxations within
	// a bucket multiply; with fewer, rounds do. No delta is too large for a weight of zero.
	if first := slices.IndexFunc(sample, func(w float64) bool { return w > 0 }); first >= 0 {
		w.Delta = quantile(sample[first:], max(1/atEdge, 1.0/256))
	}
	// Leaving out the heavy edges is worth a view only if they are most of them.
	const lightEdges, mostLight = 6, 1.0 / 3
	if e.In != nil && mean*mostLight >= lightEdges && len(sample) > 0 {
		if w.heavy = quantile(sample, max(lightEdges/mean, 0.1)); w.heavy > 0 && w.heavy < quantile(sample, 1.2*mostLight) {
			w.light = lightLists(e, w.heavy)
		}
	}
	return w
}

func allWhole(weights []float32, limit float64) bool {
	for _, weight := range weights {
		if w := float64(weight); !(w >= 0 && w <= limit && w == float64(int64(w))) {
			return false
		}
	}
	return true
}

// quantile reads a sorted sample. Unlike a mean, it is not moved by a few huge weights.
func quantile(sample []float64, share float64) float64 {
	return sample[int(min(share, 1)*float64(len(sample)-1))]
}

// sampleWeights returns the same sorted sample on every thread.
func sampleWeights(e *Engine) (sample []float64) {
	const size = 4096
	_, count := e.owned()
	for edge, stride := uint64(0), uint64(e.Edges/size|1); edge < e.Out.Offsets[count]; edge += stride {
		sample = append(sample, e.Out.Weight(edge))
	}
	sample = slices.Concat(team.AllGather(e.Team, sample)...)
	slices.Sort(sample)
	return sample
}

// meanDegrees returns the out-degree of a random vertex that has any, and that of a random edge's source.
func meanDegrees(e *Engine) (ofVertex, ofEdge float64) {
	_, count := e.owned()
	senders, squares := 0.0, 0.0
	for i := range count {
		degree := e.Out.Degree(i)
		senders, squares = senders+float64(min(degree, 1)), squares+float64(degree)*float64(degree)
	}
	sums := e.Team.Reduce(team.Record{math.Float64bits(senders), math.Float64bits(squares)}, team.AddFloats)
	edges := float64(max(e.Edges, 1))
	return edges / max(math.Float64frombits(sums[0]), 1), max(math.Float64frombits(sums[1])/edges, 1)
}

func lightLists(e *Engine, heavy float64) *tiling.Lists {
	light := &tiling.Lists{Offsets: take[uint64](e, Own, len(e.Out.Offsets))}
	if e.Out.Wide != nil {
		light.Wide = keepLight(e, e.Out.Wide, heavy, light)
	} else {
		light.Narrow = keepLight(e, e.Out.Narrow, float32(heavy), light)
	}
	return light
}

// keepLight fills the offsets and targets of light, and returns its weights.
func keepLight[W float32 | float64](e *Engine, weights []W, heavy W, light *tiling.Lists) []W {
	isLight := func(weight W) (yes uint64) {
		if weight <= heavy {
			yes = 1
		}
		return yes
	}
	n := uint64(0)
	for _, weight := range weights {
		n += isLight(weight)
	}
	targets, kept := take[uint32](e, Own, int(n)+spmv.Slack), take[W](e, Own, int(n)+spmv.Slack)
	n, light.Offsets[0] = 0, 0
	for i, end := range e.Out.Offsets[1:] {
		for edge := e.Out.Offsets[i]; edge < end; edge++ {
			targets[n], kept[n] = e.Out.Targets[edge], weights[edge]
			n += isLight(weights[edge])
		}
		light.Offsets[i+1] = n
	}
	light.Targets = targets[:n]
	return kept[:n]
}
