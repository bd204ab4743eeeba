package algos_test

import (
	"slices"
	"testing"

	"github.com/numagraph/numagraph/algos"
	"github.com/numagraph/numagraph/algos/internal/algotest"
	"github.com/numagraph/numagraph/runtime"
)

type verifier interface {
	runtime.Program
	Verify(*runtime.Graph, *runtime.Result) error
}

// The right answer for one graph is a wrong one for another on the same vertices.
func TestEveryAlgorithmRejectsAnotherGraphsResult(t *testing.T) {
	one := algotest.Layout{Sockets: 1, Threads: 2}.On(algotest.Text(t, "0 1 2 / 1 2 3 / 2 0 1 / 3 4 1"))
	another := algotest.Text(t, "0 1 2 / 1 2 3 / 2 3 5 / 3 4 1")
	for _, program := range algos.All() {
		p, ok := program.(verifier)
		if !ok {
			t.Fatalf("%s has no checker", program.Describe().Name)
		}
		switch p := p.(type) {
		case *algos.BFS:
			p.Source = "0"
		case *algos.SSSP:
			p.Source = "0"
		case *algos.BP:
			p.Priors = algotest.File(t, "0 0.9")
		}
		if p.Verify(algotest.Graph(t, another, p.Describe()), algotest.Run(t, one, p).Result) == nil {
			t.Errorf("%s accepted it", p.Describe().Name)
		}
	}
}

func TestTheCheckersGraphMeansWhatTheJobSays(t *testing.T) {
	type list struct {
		targets []uint32
		weights []float64
	}
	const text = "5 9 1 / 5 5 2 / 5 9 4 / 9 5 8 / 7 5 16"
	for name, c := range map[string]struct {
		job     runtime.Job
		weights runtime.Weights
		want    list // of the id 5
	}{
		"plain":      {runtime.Job{}, runtime.NoWeights, list{[]uint32{0, 2}, nil}},
		"least":      {runtime.Job{}, runtime.LeastWeight, list{[]uint32{0, 2}, []float64{2, 1}}},
		"kept":       {runtime.Job{KeepDuplicates: true, DropSelfLoops: true}, runtime.SummedWeight, list{[]uint32{2, 2}, []float64{1, 4}}},
		"transposed": {runtime.Job{Transpose: true}, runtime.SummedWeight, list{[]uint32{0, 1, 2}, []float64{2, 16, 8}}},
		"undirected": {runtime.Job{Undirected: true}, runtime.SummedWeight, list{[]uint32{0, 1, 2}, []float64{2, 16, 13}}},
		"declared":   {runtime.Job{Reading: runtime.Reading{Vertices: 12}}, runtime.NoWeights, list{[]uint32{5, 9}, nil}},
	} {
		c.job.Paths = algotest.Text(t, text).Paths
		g := algotest.Graph(t, c.job, runtime.Description{Name: "graph", Weights: c.weights})
		v, _ := g.Find("5")
		if targets, weights := g.Out(v); !slices.Equal(targets, c.want.targets) || !slices.Equal(weights, c.want.weights) {
			t.Errorf("%s: got %v %v, want %v", name, targets, weights, c.want)
		}
	}
}
