package runtime_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/numagraph/numagraph/runtime"
)

func ExampleConvert() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	job := runtime.Job{Edges: []runtime.Edge{{From: 1, To: 2}, {From: 3, To: 2}}, Undirected: true, Output: filepath.Join(folder, "path.mtx")}
	if _, err := runtime.Convert(context.Background(), job, runtime.Conversion{}); err != nil {
		log.Fatal(err)
	}
	text, _ := os.ReadFile(job.Output)
	fmt.Printf("%s", text)
	// Output:
	// %%MatrixMarket matrix coordinate pattern symmetric
	// 3 3 2
	// 2 1
	// 3 2
}

func ExampleInspect() {
	job := runtime.Job{Edges: []runtime.Edge{{From: 1, To: 2}, {From: 1, To: 2}, {From: 2, To: 9}}}
	outcome, err := runtime.Inspect(context.Background(), job)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Report.Vertices, "vertices,", outcome.Report.Edges, "edges")
	// Output: 3 vertices, 2 edges
}
