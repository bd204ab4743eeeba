package runtime_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/numagraph/numagraph/runtime"
)

// sinks gives one column of each sort.
type sinks struct{}

func init() { runtime.Register(&sinks{}) }

func (*sinks) Describe() runtime.Description { return runtime.Description{Name: "sinks"} }

func (*sinks) Run(t *runtime.Thread) error {
	hops, self := runtime.Scratch[uint32](t, t.Owned()), runtime.Scratch[uint32](t, t.Owned())
	for i, degree := range t.OutDegrees() {
		if hops[i], self[i] = math.MaxUint32, math.MaxUint32; degree == 0 {
			hops[i], self[i] = 0, t.Ordinals()[i]
		}
	}
	runtime.Emit(t, "degree", t.OutDegrees())
	runtime.EmitHops(t, "hops", hops)
	runtime.EmitVertices(t, "sink", self)
	return nil
}

func ExampleResult() {
	job := runtime.Job{Edges: []runtime.Edge{{From: 10, To: 30}, {From: 20, To: 30}, {From: 10, To: 20}}, Values: true}
	outcome, err := runtime.Run(context.Background(), job, &sinks{})
	if err != nil {
		log.Fatal(err)
	}
	r := outcome.Result
	row, _ := r.Find("30")
	fmt.Println(r.Columns(), r.Len(), "rows; row", row, "is", r.ID(row))
	fmt.Println(r.Integers(0), r.Floats(1), r.Integers(2))
	// Output:
	// [degree hops sink] 3 rows; row 2 is 30
	// [2 1 0] [+Inf +Inf 0] [-1 -1 2]
}
