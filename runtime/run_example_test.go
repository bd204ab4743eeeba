package runtime_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/numagraph/numagraph/runtime"
)

// fanOut gives each vertex its number of out-edges.
type fanOut struct{}

func init() { runtime.Register(&fanOut{}) }

func (*fanOut) Describe() runtime.Description { return runtime.Description{Name: "fan-out"} }

func (*fanOut) Run(t *runtime.Thread) error {
	runtime.Emit(t, "edges", t.OutDegrees())
	return nil
}

func ExampleRun() {
	job := runtime.Job{
		Edges:   []runtime.Edge{{From: 10, To: 20}, {From: 10, To: 30}, {From: 30, To: 20}},
		Sockets: 2,
		Values:  true,
	}
	outcome, err := runtime.Run(context.Background(), job, &fanOut{})
	if err != nil {
		log.Fatal(err)
	}
	for row, edges := range outcome.Result.Integers(0) {
		fmt.Println(outcome.Result.ID(row), edges)
	}
	// Output:
	// 10 2
	// 20 0
	// 30 1
}

// This is the body of a func main that works alone and, when built with the tag mpi, under mpirun.
func ExampleMain() {
	runtime.Register(&fanOut{})
	runtime.Main(func() int {
		outcome, err := runtime.Run(context.Background(), runtime.Job{Paths: os.Args[1:]}, &fanOut{})
		if err != nil {
			log.Print(err)
			return 1
		}
		fmt.Print(outcome.Summary)
		return 0
	})
}
