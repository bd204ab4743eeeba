// Library runs built-in algorithms from Go: PageRank on the file that it is given,
// and shortest paths on edges in memory. Ctrl-C or the time limit cancels either.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"time"

	"github.com/numagraph/numagraph/algos"
	"github.com/numagraph/numagraph/runtime"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, time.Hour)
	defer cancel()

	ranked, err := runtime.Run(ctx, runtime.Job{Paths: os.Args[1:], Values: true}, &algos.PageRank{Damping: 0.9})
	if err != nil {
		log.Fatal(err)
	}
	ranks := ranked.Result.Floats(0)
	best := slices.Index(ranks, slices.Max(ranks))
	fmt.Printf("%s ranks first of %d\n", ranked.Result.ID(best), ranked.Report.Vertices)

	job := runtime.Job{
		Edges:   []runtime.Edge{{From: 10, To: 20}, {From: 20, To: 30}, {From: 10, To: 30}, {From: 40, To: 10}},
		Weights: []float64{1.5, 2, 9, 1},
		Sockets: 2, // by default, one for each NUMA node
		Values:  true,
	}
	paths, err := runtime.Run(ctx, job, &algos.SSSP{Source: "10"})
	if err != nil {
		log.Fatal(err)
	}
	for row, distance := range paths.Result.Floats(0) {
		fmt.Println(paths.Result.ID(row), distance)
	}
}
