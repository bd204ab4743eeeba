package main

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// path3 is the directed path 0→1→2 beside an isolated vertex, with the weights 5 and 7, as GAP stores it.
func path3(t *testing.T) *input {
	data, err := binary.Append([]byte{1}, binary.LittleEndian, struct {
		Edges, Vertices int64
		Offsets         [5]int64
		Records         [4]int32
	}{2, 4, [5]int64{0, 1, 2, 2, 2}, [4]int32{1, 5, 2, 7}})
	path := filepath.Join(t.TempDir(), "path.wsg")
	if err != nil || os.WriteFile(path, data, 0o666) != nil {
		t.Fatal("cannot write", path)
	}
	a, err := mapAdjacency(path, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(a.close)
	return &input{graph: graph{family: family{directed: true}}, adjacency: a, findings: &findings{}}
}

// A ratio counts only if its answer was right, so each check must notice any one value that is wrong.
func TestChecksRejectWrongValues(t *testing.T) {
	// Ranks are proportional to 1, 1+d, 1+d+d², 1.
	ranks := []float64{1 / 6.4225, 1.85 / 6.4225, 2.5725 / 6.4225, 1 / 6.4225}
	const gapRanks = "2:0.0964688\n1:0.069375\n3:0.0375\n0:0.0375\n"
	for name, c := range map[string]struct {
		check  func(answer) error
		values []float64
		gap    printout
		wrong  []int // the vertices that the check can see
	}{
		"pagerank":  {checkFixedRanks, ranks, gapRanks, []int{0, 1, 2, 3}},
		"residual":  {checkConvergedRanks, ranks, gapRanks, []int{0, 1, 2, 3}},
		"sssp":      {checkPaths, []float64{0, 5, 12, math.Inf(1)}, "SSSP Tree reaches 3 nodes\n", []int{0, 1, 2, 3}},
		"cc":        {checkComponents, []float64{0, 0, 0, 3}, "0:3\n3:1\nThere are 2 components\n", []int{0, 1, 2}},
		"bc":        {checkDependencies, []float64{0, 1, 0, 0}, "0:1\n1:0.5\n2:0\n", []int{0, 1, 2, 3}},
		"triangles": {checkTriangles, []float64{1, 1, 1, 0}, "1 triangles\n", []int{0, 1, 2, 3}},
	} {
		in := path3(t)
		a := answer{in, in.explore(0), c.values, c.gap}
		if err := c.check(a); err != nil {
			t.Errorf("%s: the right answer: %v", name, err)
		}
		for _, v := range c.wrong {
			a.values = slices.Clone(c.values)
			a.values[v] = 0.125
			if c.check(a) == nil {
				t.Errorf("%s passes a wrong value at %d", name, v)
			}
		}
		a.values, a.gap = c.values, ""
		if c.check(a) == nil {
			t.Errorf("%s passes without GAP's answer", name)
		}
	}
}
