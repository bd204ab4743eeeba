package check

import (
	"fmt"
	"math"

	"github.com/numagraph/numagraph/runtime"
)

// Ranking says which PageRank was asked for, and how the run ended.
type Ranking struct {
	Damping  float64
	Seeds    []int // where the walk restarts; nil for anywhere
	Weighted bool
	Epsilon  float64 // the rounding error of the type that held the ranks

	// A run that stopped after Rounds rounds is held to exactly those rounds.
	// One that Converged is held to Tolerance, however it got there.
	Rounds    int
	Converged bool
	Tolerance float64
}

// PageRank checks ranks against rounds of the power method in float64.
func PageRank(g *runtime.Graph, r Ranking, ranks []float64) error {
	if err := counted("rank", len(ranks), g.Len()); err != nil {
		return err
	}
	w := newWalk(g, r)
	if r.Converged {
		return w.checkStationary(ranks)
	}
	want := filled(g.Len(), 1/float64(g.Len()))
	for range r.Rounds {
		want = w.step(want)
	}
	// The absolute part covers ranks too small for a float32.
	return compare(g, "rank", ranks, want, tolerance{relative: min(1e-5, 1e6*r.Epsilon), absolute: 1e-30})
}

type walk struct {
	g *runtime.Graph
	Ranking
	restart []float64
}

func newWalk(g *runtime.Graph, r Ranking) walk {
	if r.Seeds == nil {
		return walk{g, r, filled(g.Len(), 1/float64(g.Len()))}
	}
	restart, distinct := make([]float64, g.Len()), 0.0
	for _, v := range r.Seeds {
		distinct += 1 - restart[v]
		restart[v] = 1
	}
	for v := range restart {
		restart[v] /= distinct
	}
	return walk{g, r, restart}
}

func (w walk) step(ranks []float64) []float64 {
	next := make([]float64, len(ranks))
	restarting := 1 - w.Damping
	for u, rank := range ranks {
		targets, weights := w.g.Out(u)
		if !w.Weighted {
			weights = nil
		}
		total := 0.0
		for i := range targets {
			total += weight(weights, i)
		}
		if total == 0 {
			restarting += w.Damping * rank
			continue
		}
		share := w.Damping * rank / total
		for i, v := range targets {
			next[v] += share * weight(weights, i)
		}
	}
	for v := range next {
		next[v] += restarting * w.restart[v]
	}
	return next
}

// checkStationary uses that a round is a contraction: the one after the last
// changes the ranks less than the last did.
func (w walk) checkStationary(ranks []float64) error {
	next := w.step(ranks)
	sum, change, worst := 0.0, 0.0, 0
	for v, rank := range ranks {
		if !(rank >= 0) {
			return fmt.Errorf("vertex %s has rank %v", w.g.ID(v), rank)
		}
		sum += rank
		change += math.Abs(next[v] - rank)
		if math.Abs(next[v]-rank) > math.Abs(next[worst]-ranks[worst]) {
			worst = v
		}
	}
	rounding := 16*w.Epsilon + float64(len(ranks))*0x1p-53
	if !(change <= w.Tolerance+rounding) {
		return fmt.Errorf("one more round changes the ranks by %.3g, over the tolerance of %g; most at vertex %s, from %v to %v",
			change, w.Tolerance, w.g.ID(worst), ranks[worst], next[worst])
	}
	if math.Abs(sum-1) > 1e-5 {
		return fmt.Errorf("the ranks sum to %v, not to 1", sum)
	}
	return nil
}
