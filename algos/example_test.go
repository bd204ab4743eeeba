package algos_test

import (
	"context"
	"fmt"
	"log"

	"github.com/numagraph/numagraph/algos"
	"github.com/numagraph/numagraph/runtime"
)

// printFor runs p on a triangle with a tail, and prints the first column.
func printFor(p runtime.Program) {
	edges := []runtime.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}, {From: 2, To: 3}}
	outcome, err := runtime.Run(context.Background(), runtime.Job{Edges: edges, Undirected: true, Values: true}, p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2g\n", outcome.Result.Floats(0))
}

func ExampleTriangles() {
	printFor(&algos.Triangles{})
	// Output: [1 1 1 0]
}

func ExampleLCC() {
	printFor(&algos.LCC{})
	// Output: [1 1 0.33 0]
}

func ExampleCDLP() {
	printFor(&algos.CDLP{Iterations: 5})
	// Output: [0 0 0 0]
}

func ExampleBP() {
	// The file gives the vertex 3 a prior of 0.8.
	printFor(&algos.BP{Priors: "testdata/tail.txt", Homophily: 0.7, Iterations: 2})
	// Output: [0.55 0.55 0.62 0.8]
}
