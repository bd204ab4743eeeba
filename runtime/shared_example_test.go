package runtime_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/numagraph/numagraph/runtime"
)

// neighbourDegrees gives each vertex the out-degrees of its out-neighbours, summed and raised by Offset.
type neighbourDegrees struct{ Offset int }

func init() { runtime.Register(&neighbourDegrees{}) }

func (*neighbourDegrees) Describe() runtime.Description {
	return runtime.Description{Name: "neighbour-degrees", Views: runtime.OutLists, SharedMemory: "neighbour-degrees"}
}

func (p *neighbourDegrees) Run(t *runtime.Thread) error {
	if p.Offset < 0 {
		return runtime.Inputf("the offset %d is negative", p.Offset)
	}
	degrees := runtime.Shared[uint32](t, t.Layout().Size())
	copy(degrees[t.First():], t.OutDegrees())
	t.Barrier()
	sums := runtime.Filled(t, t.Owned(), p.Offset)
	for v := range sums {
		for _, u := range t.Out().Of(v) {
			sums[v] += int(degrees[u])
		}
	}
	runtime.Emit(t, "sum", sums)
	return nil
}

var fork = []runtime.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 1, To: 3}}

func ExampleShared() {
	job := runtime.Job{Edges: fork, Sockets: 2, Values: true}
	outcome, err := runtime.Run(context.Background(), job, &neighbourDegrees{Offset: 10})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Result.Integers(0))
	// Output: [12 10 10 10]
}

func ExampleInputf() {
	_, err := runtime.Run(context.Background(), runtime.Job{Edges: fork}, &neighbourDegrees{Offset: -1})
	fmt.Println(err, errors.Is(err, runtime.ErrInput))
	// Output: the offset -1 is negative true
}
