package check

import (
	"math"

	"github.com/numagraph/numagraph/runtime"
)

// Centrality says which betweenness was asked for.
type Centrality struct {
	Sources    []int // distinct
	Sampled    bool  // the sources stand for all vertices
	Normalized bool
}

// scale returns the factor from a sum of dependencies to a score.
func (c Centrality) scale(g *runtime.Graph) float64 {
	n := float64(g.Len())
	scale, pairs := 1.0, (n-1)*(n-2)
	if g.Undirected() {
		scale, pairs = scale/2, pairs/2
	}
	if c.Sampled {
		scale *= n / float64(len(c.Sources))
	}
	if c.Normalized && pairs > 0 {
		scale /= pairs
	}
	return scale
}

// Betweenness checks scores by running Brandes' algorithm once per source.
func Betweenness(g *runtime.Graph, c Centrality, scores []float64) error {
	b := brandes{
		g:          g,
		depth:      filled(g.Len(), int32(None)),
		logPaths:   make([]float64, g.Len()),
		dependency: make([]float64, g.Len()),
	}
	want := make([]float64, g.Len())
	for _, source := range c.Sources {
		b.countPaths(source)
		b.addDependencies(want)
	}
	scale := c.scale(g)
	for v := range want {
		want[v] *= scale
	}
	return compare(g, "betweenness", scores, want, tolerance{relative: 1e-6, absolute: 1e-9 * scale})
}

// brandes keeps path counts as logarithms, because on a large grid they pass
// the range of a float64.
type brandes struct {
	g          *runtime.Graph
	order      []uint32 // the vertices reached, by depth
	depth      []int32
	logPaths   []float64
	dependency []float64
}

func (b *brandes) countPaths(source int) {
	for _, v := range b.order {
		b.depth[v] = None
	}
	b.order = append(b.order[:0], uint32(source))
	b.depth[source], b.logPaths[source] = 0, 0
	for next := 0; next < len(b.order); next++ {
		u := b.order[next]
		targets, _ := b.g.Out(int(u))
		for _, v := range targets {
			switch b.depth[v] {
			case None:
				b.depth[v], b.logPaths[v] = b.depth[u]+1, b.logPaths[u]
				b.order = append(b.order, v)
			case b.depth[u] + 1:
				b.logPaths[v] = logSum(b.logPaths[v], b.logPaths[u])
			}
		}
	}
}

func (b *brandes) addDependencies(sums []float64) {
	for i := len(b.order) - 1; i > 0; i-- {
		u := b.order[i]
		b.dependency[u] = 0
		targets, _ := b.g.Out(int(u))
		for _, v := range targets {
			if b.depth[v] == b.depth[u]+1 {
				b.dependency[u] += math.Exp(b.logPaths[u]-b.logPaths[v]) * (1 + b.dependency[v])
			}
		}
		sums[u] += b.dependency[u]
	}
}

// logSum returns log(exp(a) + exp(b)).
func logSum(a, b float64) float64 {
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}
