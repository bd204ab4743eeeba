package runtime

import (
	"cmp"
	"math"

	"github.com/numagraph/numagraph/runtime/internal/frontier"
)

// Paths finds the distances from a source by relaxing edges. It keeps the vertices
// whose distance has fallen in buckets of width delta, and empties the lowest
// first. It needs the view OutLists, and lasts until the trial ends.
type Paths struct {
	paths interface {
		Relax() bool
		Distances() []float64
	}
}

// PreparePaths surveys the weights for NewPaths. Call it in Prepare; otherwise
// the first NewPaths does. It is collective.
func PreparePaths(t *Thread) { t.weights() }

func (t *Thread) weights() *frontier.Weights {
	t.Out() // explains itself if the program did not ask for the view
	return Keep(t, func() *frontier.Weights { return frontier.SurveyWeights(t.engine()) })
}

// NewPaths starts from source. A delta of zero is chosen from the graph. Negative
// weights need an infinite one, which makes a single bucket. It is collective.
func NewPaths(t *Thread, source uint32, delta float64) *Paths {
	weights := t.weights()
	delta = cmp.Or(delta, weights.Delta)
	if weights.Small {
		return &Paths{frontier.NewPaths[uint32](t.engine(), weights, source, delta, math.MaxUint32)}
	}
	return &Paths{frontier.NewPaths(t.engine(), weights, source, delta, math.Inf(1))}
}

// Relax runs one round, in which at least every vertex of the lowest bucket relaxes
// its out-edges, and reports whether any bucket has vertices left. It is collective.
func (p *Paths) Relax() bool { return p.paths.Relax() }

// Distances returns the distances so far by owned vertex, +Inf where there is none.
// The next call overwrites them. A barrier must come between it and another Relax.
func (p *Paths) Distances() []float64 { return p.paths.Distances() }
