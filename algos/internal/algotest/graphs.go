package algotest

import (
	"math/rand/v2"

	"github.com/numagraph/numagraph/internal/generate"
	"github.com/numagraph/numagraph/runtime"
)

// Family is a small graph of some shape. Each has an edge that leaves the id 0.
type Family struct {
	Name string
	// Job holds the edges, and weights that are multiples of 0.1 from 0 to 2.
	Job runtime.Job
}

// Families returns one graph of each shape, the same for the same seed. All are
// directed unless the caller sets Job.Undirected.
func Families(seed uint64) []Family {
	r := Seeded(seed)
	families := []Family{
		{"loop", runtime.Job{Edges: []runtime.Edge{{From: 0, To: 0}}}},
		{"tiny", runtime.Job{Edges: Random(r, 4, 6)}},
		{"dense", runtime.Job{Edges: Random(r, 40, 900)}},
		{"sparse", runtime.Job{Edges: Random(r, 1500, 5000)}},
		{"disconnected", runtime.Job{Edges: Random(r, 900, 500), Reading: runtime.Reading{Vertices: 1000}}},
		{"scattered ids", runtime.Job{Edges: scatter(Random(r, 200, 900))}},
		{"star", runtime.Job{Edges: append(Star(700), Random(r, 700, 100)...)}},
		{"path", runtime.Job{Edges: Path(300)}},
		{"grid", runtime.Job{Edges: Generated(generate.Grid, 10, seed)}},
		{"kronecker", runtime.Job{Edges: Generated(generate.Kronecker, 10, seed)}},
	}
	for i := range families {
		job := &families[i].Job
		for range job.Edges {
			job.Weights = append(job.Weights, float64(r.IntN(21))/10)
		}
	}
	return families
}

// Random returns m edges among the ids below n, loops and repeats included. The first leaves 0.
func Random(r *rand.Rand, n uint64, m int) []runtime.Edge {
	edges := make([]runtime.Edge, m)
	for i := range edges {
		edges[i] = runtime.Edge{From: r.Uint64N(n), To: r.Uint64N(n)}
	}
	edges[0].From = 0
	return edges
}

// Star returns an edge from 0 to each of the ids 1 to n-1.
func Star(n uint64) (edges []runtime.Edge) {
	for v := uint64(1); v < n; v++ {
		edges = append(edges, runtime.Edge{From: 0, To: v})
	}
	return edges
}

// Path returns the edges from each id below n-1 to the next.
func Path(n uint64) (edges []runtime.Edge) {
	for v := uint64(1); v < n; v++ {
		edges = append(edges, runtime.Edge{From: v - 1, To: v})
	}
	return edges
}

// Generated returns a graph of package generate, with one more edge that joins 0 to it.
func Generated(kind generate.Kind, scale int, seed uint64) []runtime.Edge {
	g := generate.Graph{Kind: kind, Scale: scale, EdgeFactor: 8, Seed: seed}
	var edges []runtime.Edge
	for _, e := range g.Append(nil, 0, g.Slots()) {
		edges = append(edges, runtime.Edge{From: uint64(e.From), To: uint64(e.To)})
	}
	return append(edges, runtime.Edge{From: 0, To: edges[0].From})
}

// scatter spreads ids over all 64 bits. The factor is odd, so none collide.
func scatter(edges []runtime.Edge) []runtime.Edge {
	const factor = 0x9e3779b97f4a7c15
	for i, e := range edges {
		edges[i] = runtime.Edge{From: e.From * factor, To: e.To * factor}
	}
	return edges
}

// Seeded returns a source of random numbers that is the same for the same seed.
func Seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
