package frontier

import (
	"math"
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Weights is what Paths needs to know of a graph's weights, the same on every thread.
type Weights struct {
	// Small says that all are whole and not negative, and that no path weighs 2^32-1.
	Small bool
	// Delta is a good width for a bucket.
	Delta float64
}

// SurveyWeights is collective.
func SurveyWeights(e *Engine) Weights {
	limit := float64((math.MaxUint32 - 1) / max(1, e.Vertices))
	small := limit >= 1 && e.Out.Wide == nil
	for _, weight := range e.Out.Narrow {
		if w := float64(weight); !(w >= 0 && w <= limit && w == float64(int64(w))) {
			small = false
			break
		}
	}
	return Weights{Small: !e.Team.Any(!small), Delta: chooseDelta(e)}
}

// chooseDelta returns the weight below which the vertex at the end of a random
// edge has about lightEdges edges. With more, relaxations within a bucket
// multiply; with fewer there are more rounds than needed. It is a quantile, so
// that a few huge weights do not move it, of those above zero, for which no delta is too large.
func chooseDelta(e *Engine) float64 {
	const lightEdges, rarest, sampleSize = 1.0, 1.0 / 256, 4096
	_, count := e.owned()
	squares := 0.0
	for i := range count {
		squares += float64(e.Out.Degree(i)) * float64(e.Out.Degree(i))
	}
	squares = math.Float64frombits(e.Team.Reduce(team.Record{math.Float64bits(squares)}, team.AddFloats)[0])
	share := min(max(lightEdges*float64(e.Edges)/max(squares, 1), rarest), 1)

	var sample []float64
	for edge, stride := uint64(0), uint64(e.Edges/sampleSize|1); edge < e.Out.Offsets[count]; edge += stride {
		if weight := e.Out.Weight(edge); weight > 0 {
			sample = append(sample, weight)
		}
	}
	if sample = slices.Concat(team.AllGather(e.Team, sample)...); len(sample) == 0 {
		return 1
	}
	slices.Sort(sample)
	return sample[int(share*float64(len(sample)-1))]
}
