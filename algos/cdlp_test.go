package algos_test

import (
	"slices"
	"testing"

	"github.com/numagraph/numagraph/algos"
	"github.com/numagraph/numagraph/algos/internal/algotest"
)

func TestCDLPFollowsTheDefinition(t *testing.T) {
	for _, c := range []struct {
		why, graph string
		undirected bool
		rounds     int
		want       []string
	}{
		{"rounds are synchronous", "1 2", true, 1, []string{"2", "1"}},
		{"so a pair swaps back", "1 2", true, 2, []string{"1", "2"}},
		{"a tie goes to the smallest id", "5 10 / 9 5", false, 1, []string{"9", "5", "5"}},
		{"a mutual neighbour counts twice", "5 10 / 10 5 / 9 5", false, 1, []string{"10", "5", "5"}},
		{"a loop has no vote", "1 1 / 1 2 / 3 3", false, 1, []string{"2", "1", "3"}},
		{"names are in byte order", "hub b / hub B", true, 1, []string{"hub", "hub", "B"}},
	} {
		job := algotest.Layout{Sockets: 2, Threads: 2}.On(algotest.Text(t, c.graph))
		job.Undirected = c.undirected
		r := algotest.Run(t, job, &algos.CDLP{Iterations: c.rounds}).Result
		var got []string
		for _, row := range r.Integers(0) {
			got = append(got, r.ID(int(row)))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.why, got, c.want)
		}
	}
}
