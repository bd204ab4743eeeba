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

func ExamplePageRank() {
	printFor(&algos.PageRank{})
	// Output: [0.25 0.25 0.37 0.14]
}

func ExampleBFS() {
	printFor(&algos.BFS{Source: "0"})
	// Output: [0 1 1 2]
}

func ExampleSSSP() {
	printFor(&algos.SSSP{Source: "3"})
	// Output: [2 2 1 0]
}

func ExampleCC() {
	printFor(&algos.CC{})
	// Output: [0 0 0 0]
}

func ExampleBC() {
	printFor(&algos.BC{})
	// Output: [0 0 2 0]
}

func ExampleDegree() {
	printFor(&algos.Degree{})
	// Output: [2 2 3 1]
}

func ExampleSpMV() {
	// A·A·1 counts the walks of two edges.
	printFor(&algos.SpMV{Iterations: 2})
	// Output: [5 5 5 3]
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

func ExampleAll() {
	for _, p := range algos.All()[:3] {
		fmt.Println(p.Describe().Name)
	}
	// Output:
	// pagerank
	// bfs
	// sssp
}
