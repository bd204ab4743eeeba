package check

import "github.com/numagraph/numagraph/runtime"

// Degree checks the in-degree and out-degree of every vertex.
func Degree(g *runtime.Graph, in, out []float64) error {
	wantIn, wantOut := make([]float64, g.Len()), make([]float64, g.Len())
	for u := range g.Len() {
		targets, _ := g.Out(u)
		for _, v := range targets {
			wantOut[u]++
			wantIn[v]++
		}
	}
	if err := compare(g, "in-degree", in, wantIn, tolerance{}); err != nil {
		return err
	}
	return compare(g, "out-degree", out, wantOut, tolerance{})
}
