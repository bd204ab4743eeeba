package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"maps"
	"math"
	"slices"
)

// kernel is one algorithm as each program runs it.
type kernel struct {
	name      string
	gap, ours []string
	trials    int  // per process; the median counts
	traversal bool // starts from a source
	weighted  bool
	// sparing kernels cost far more than the edges: they get a smaller, undirected graph.
	sparing bool
	check   func(answer) error
}

// answer is our values for one run, and GAP's analysis of its own.
type answer struct {
	*input
	source source
	values []float64
	gap    printout
}

const (
	rankIterations = 20
	rankResidual   = 1e-4
)

var (
	fixedRanks = kernel{
		name: "pagerank", trials: 1, check: checkFixedRanks,
		gap:  []string{"pr_spmv", "-t0", fmt.Sprint("-i", rankIterations)},
		ours: []string{"pagerank", "--iterations", fmt.Sprint(rankIterations)},
	}
	kernels = []kernel{
		fixedRanks,
		{
			name: "pagerank-residual", trials: 1, check: checkConvergedRanks,
			gap:  []string{"pr", "-i1000", fmt.Sprint("-t", rankResidual)},
			ours: []string{"pagerank", "--max-iterations", "1000", "--tolerance", fmt.Sprint(rankResidual)},
		},
		{name: "bfs", gap: []string{"bfs"}, ours: []string{"bfs"}, trials: 5, traversal: true, check: checkPaths},
		{name: "sssp", gap: []string{"sssp"}, ours: []string{"sssp"}, trials: 3, traversal: true, weighted: true, check: checkPaths},
		{name: "cc", gap: []string{"cc"}, ours: []string{"cc"}, trials: 5, check: checkComponents},
		{name: "bc", gap: []string{"bc", "-i1"}, ours: []string{"bc"}, trials: 3, traversal: true, check: checkDependencies},
		{name: "triangles", gap: []string{"tc"}, ours: []string{"triangles"}, trials: 1, sparing: true, check: checkTriangles},
	}
)

// checkRanks holds every rank to the same rounds in float64.
func (in *input) checkRanks(values []float64) error {
	if in.ranks == nil {
		in.ranks = filled(in.vertices, 1/float64(in.vertices))
		for range rankIterations {
			in.ranks = in.rankRound(in.ranks)
		}
	}
	return checkClose(values, in.ranks, 1e-5)
}

func checkFixedRanks(a answer) error { return errors.Join(a.checkRanks(a.values), checkTopRanks(a)) }

func checkConvergedRanks(a answer) error {
	residual := 0.0
	for v, rank := range a.rankRound(a.values) {
		residual += math.Abs(rank - a.values[v])
	}
	if !(residual < rankResidual) {
		return fmt.Errorf("the residual is %g", residual)
	}
	return checkTopRanks(a)
}

// checkTopRanks compares proportions only, because GAP lets the rank of sinks leak away.
func checkTopRanks(a answer) error {
	vertices, theirs := a.gap.top()
	if len(vertices) == 0 {
		return errors.New("GAP printed no ranks")
	}
	return checkAt(vertices, a.values, theirs[0]/a.values[vertices[0]], theirs)
}

// checkAt compares scaled values with those of GAP's top vertices, which it sums in float32.
func checkAt(vertices []int, values []float64, scale float64, theirs []float64) error {
	ours := make([]float64, len(vertices))
	for i, v := range vertices {
		ours[i] = scale * values[v]
	}
	if err := checkClose(ours, theirs, 1e-2); err != nil {
		return fmt.Errorf("at GAP's top vertices %v: %w", vertices, err)
	}
	return nil
}

func checkPaths(a answer) error {
	if theirs := a.gap.numbers(`Tree \w+ (\d+) nodes`); !slices.Equal(theirs, []float64{float64(a.source.reached)}) {
		return fmt.Errorf("GAP reached %v vertices, not %d", theirs, a.source.reached)
	}
	return a.checkDistances(a.source.vertex, a.values)
}

func checkComponents(a answer) error {
	sizes := map[float64]float64{}
	for _, label := range a.values {
		sizes[label]++
	}
	_, largest := a.gap.top()
	theirs := slices.Concat(a.gap.numbers(`There are (\d+) components`), largest)
	falling := slices.SortedFunc(maps.Values(sizes), func(x, y float64) int { return cmp.Compare(y, x) })
	ours := slices.Concat([]float64{float64(len(sizes))}, falling[:min(len(largest), len(falling))])
	if !slices.Equal(ours, theirs) {
		return fmt.Errorf("the number of components and the largest sizes are %v; GAP has %v", ours, theirs)
	}
	return nil
}

// checkDependencies holds the scores' sum to the depths, and the largest scores to GAP's.
// GAP does not halve, and divides by the source's own score: the other vertices reached.
func checkDependencies(a answer) error {
	directions := 2.0
	if a.directed {
		directions = 1
	}
	if err := checkClose([]float64{directions * sum(a.values)}, []float64{float64(a.source.between)}, 1e-8); err != nil {
		return fmt.Errorf("the sum of the scores: %w", err)
	}
	vertices, theirs := a.gap.top()
	if len(vertices) < 2 {
		return errors.New("GAP printed no scores")
	}
	at := slices.Index(vertices, a.source.vertex)
	if at < 0 {
		// No score exceeds the source's, so GAP has lost it, as when path counts overflow on a large grid.
		log.Printf("GAP's scores from %d on %s are not sound, so only the sum of ours is checked", a.source.vertex, a.graph)
		return nil
	}
	return checkAt(slices.Delete(vertices, at, at+1), a.values, directions/float64(a.source.reached-1), slices.Delete(theirs, at, at+1))
}

func checkTriangles(a answer) error {
	return checkClose([]float64{sum(a.values) / 3}, a.gap.numbers(`^(\d+) triangles`), 0)
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
