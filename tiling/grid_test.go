package tiling_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/tiling"
)

func everyGrid(check func(workers, threads int, g tiling.Grid)) {
	for workers := 1; workers <= 16; workers++ {
		for threads := 1; threads <= 16; threads++ {
			check(workers, threads, tiling.NewGrid(workers, threads))
		}
	}
}

func TestEveryThreadOwnsItsDiagonalTileAndAnEqualShare(t *testing.T) {
	everyGrid(func(workers, threads int, g tiling.Grid) {
		size := workers * threads
		owned := make([]int, size)
		for i := range size {
			for j := range size {
				owner := g.Owner(i, j)
				owned[owner]++
				// Lanes join only same-numbered threads, and broadcasts stay in a column group.
				if i == j && owner != i || owner%threads != i%threads || !slices.Contains(g.ColumnMembers(j/threads), owner/threads) {
					t.Fatalf("%d×%d: tile %d, %d belongs to thread %d", workers, threads, i, j, owner)
				}
			}
		}
		if slices.Min(owned) != size || slices.Max(owned) != size {
			t.Fatalf("%d×%d: threads own %v tiles", workers, threads, owned)
		}
	})
}

func TestGridIsAsSquareAsItCanBe(t *testing.T) {
	for workers, want := range map[int][2]int{1: {1, 1}, 2: {2, 1}, 4: {2, 2}, 6: {3, 2}, 7: {7, 1}, 12: {4, 3}, 40: {8, 5}} {
		if g := tiling.NewGrid(workers, 3); [2]int{g.RowGroups, g.ColumnGroups} != want {
			t.Errorf("%d workers stand as %+v, want %v", workers, g, want)
		}
	}
}

// staggered is Graphite's Algorithm 1, for rows that are shared by across
// threads: ids are dealt cyclically, and bands of rows are then shifted.
func staggered(workers, threads, across, i, j int) (thread int) {
	size := workers * threads
	down, divisor := size/across, across
	for rest := down; rest != 0; {
		divisor, rest = rest, divisor%rest
	}
	id := (i%down*across + j%across + i/(size/divisor)*across) % size
	return id%workers*threads + id/workers
}

func TestGridIsGraphitesWithSegmentsNamedAfterTheirLeaders(t *testing.T) {
	everyGrid(func(workers, threads int, g tiling.Grid) {
		paper := func(i, j int) int { return staggered(workers, threads, g.ColumnGroups, i, j) }
		for i := range workers * threads {
			for j := range workers * threads {
				if got, want := g.Owner(paper(i, i), paper(j, j)), paper(i, j); got != want {
					t.Fatalf("%d×%d: the paper's tile %d, %d goes to thread %d, want %d", workers, threads, i, j, got, want)
				}
			}
		}
	})
}

func ExampleGrid() {
	grid := tiling.NewGrid(4, 1)
	for i := range 4 {
		fmt.Println(grid.Owner(i, 0), grid.Owner(i, 1), grid.Owner(i, 2), grid.Owner(i, 3))
	}
	// Output:
	// 0 1 0 1
	// 0 1 0 1
	// 2 3 2 3
	// 2 3 2 3
}
