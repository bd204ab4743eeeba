package runtime_test

import (
	"context"
	"fmt"
	"log"

	"github.com/numagraph/numagraph/runtime"
	"github.com/numagraph/numagraph/spmv"
)

// walks counts the walks of Length edges that end at each vertex.
type walks struct{ Length int }

func init() { runtime.Register(&walks{}) }

func (*walks) Describe() runtime.Description {
	return runtime.Description{Name: "walks", Views: runtime.InTiles}
}

func (p *walks) Run(t *runtime.Thread) error {
	counts := runtime.Scratch[float64](t, t.Owned())
	for v := range counts {
		counts[v] = 1
	}
	for range p.Length {
		runtime.Multiply(t, spmv.PlusTimes, counts, counts)
		t.EndRound(t.Vertices())
	}
	runtime.Emit(t, "walks", counts)
	return nil
}

func ExampleMultiply() {
	edges := []runtime.Edge{{From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 1}, {From: 1, To: 3}}
	outcome, err := runtime.Run(context.Background(), runtime.Job{Edges: edges, Values: true}, &walks{Length: 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Result.Floats(0))
	// Output: [3 2 4]
}

func ExampleSurvey() {
	edges := []runtime.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 0}}
	placement, err := runtime.Survey(context.Background(), runtime.Job{Edges: edges, Sockets: 2, Threads: 1, Partition: "range"})
	if err != nil {
		log.Fatal(err)
	}
	for _, thread := range placement.Threads {
		fmt.Println("tiles", thread.TileEdges, "sends", thread.SegmentBytes)
	}
	// Output:
	// tiles [1 1] sends 4
	// tiles [1 1] sends 4
}

// inflow sums the weights of each vertex's in-edges, and keeps no y.
type inflow struct{}

func init() { runtime.Register(&inflow{}) }

func (*inflow) Describe() runtime.Description {
	return runtime.Description{Name: "inflow", Views: runtime.InTiles, Weights: runtime.SummedWeight, Float32: true}
}

func (*inflow) Run(t *runtime.Thread) error {
	x := runtime.Scratch[float32](t, t.Owned())
	for v := range x {
		x[v] = 1
	}
	end := runtime.MultiplyStrips(t, runtime.Product{Semiring: spmv.PlusTimes}, x, func(first int, y []float64) {
		for i, sum := range y {
			x[first+i] = float32(sum)
		}
	})
	clear(x[end:])
	runtime.Emit(t, "inflow", x)
	return nil
}

func ExampleMultiplyStrips() {
	job := runtime.Job{Edges: []runtime.Edge{{From: 1, To: 2}, {From: 2, To: 3}, {From: 1, To: 3}}, Weights: []float64{0.5, 2, 4}, Values: true}
	outcome, err := runtime.Run(context.Background(), job, &inflow{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Result.Floats(0))
	// Output: [0 0.5 6]
}
