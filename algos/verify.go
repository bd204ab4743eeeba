package algos

import (
	"fmt"

	"github.com/numagraph/numagraph/algos/internal/check"
	"github.com/numagraph/numagraph/runtime"
)

// Verify repeats the run's rounds in float64 and compares every rank.
func (p *PageRank) Verify(g *runtime.Graph, r *runtime.Result) error {
	full := p.withDefaults()
	seeds, err := findAll(g, p.Personalize)
	if err != nil {
		return err
	}
	ranking := check.Ranking{
		Damping: full.Damping, Seeds: seeds, Weighted: p.Weighted, Epsilon: 0x1p-53,
		Rounds: p.Iterations, Tolerance: full.Tolerance,
	}
	if p.Iterations == 0 {
		ranking.Rounds, ranking.Converged = r.Iterations, r.Iterations < full.MaxIterations
	}
	if full.Precision == 32 {
		ranking.Epsilon = 0x1p-24
	}
	return check.PageRank(g, ranking, r.Floats(0))
}

// Verify counts the edges again.
func (*Degree) Verify(g *runtime.Graph, r *runtime.Result) error {
	return check.Degree(g, r.Floats(0), r.Floats(1))
}

// Verify multiplies again, row by row.
func (p *SpMV) Verify(g *runtime.Graph, r *runtime.Result) error {
	missing := 1.0
	if p.Vector != "" {
		missing = p.nothing()
	}
	x, err := readValues(g, p.Vector, missing)
	if err != nil {
		return err
	}
	return check.Product(g, p.Semiring, x, max(p.Iterations, 1), r.Floats(0))
}

// Verify lists the triangles again.
func (*LCC) Verify(g *runtime.Graph, r *runtime.Result) error {
	return check.Clustering(g, r.Floats(0))
}

// Verify lists the triangles again.
func (*Triangles) Verify(g *runtime.Graph, r *runtime.Result) error {
	return check.Triangles(g, r.Floats(0))
}

// findAll returns nil for no ids.
func findAll(g *runtime.Graph, ids []string) (vertices []int, err error) {
	for _, id := range ids {
		v, found := g.Find(id)
		if !found {
			return nil, fmt.Errorf("vertex %s is not in the graph", id)
		}
		vertices = append(vertices, v)
	}
	return vertices, nil
}

// readValues gives missing to the vertices that the file, if any, leaves out.
func readValues(g *runtime.Graph, path string, missing float64) ([]float64, error) {
	values := make([]float64, g.Len())
	if fill(values, missing); path == "" {
		return values, nil
	}
	return values, g.ReadValues(path, values)
}
