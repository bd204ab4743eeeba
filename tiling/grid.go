package tiling

// A Grid is the 2D thread-staggered placement: it says which thread owns each
// of the (workers·threads)² tiles. Tile (i, j) holds the entries whose row lies
// in segment i and whose column lies in segment j.
//
// Workers stand in a grid as near to a square as their number allows, filled
// row by row, so consecutive workers, which share a host, share a row group.
// Every thread owns one diagonal tile and workers·threads tiles in all, and no
// two threads of a worker write to the same row.
//
// This is Algorithm 1 of Mofrad, Melhem, Ahmad and Hammoud, "Graphite: A
// NUMA-aware HPC System for Graph Analytics Based on a new MPI * X Parallelism
// Model", with segments renumbered so that thread s leads segment s.
type Grid struct {
	RowGroups    int // rows of the grid of workers
	ColumnGroups int // its columns; with 1, every thread keeps its own rows
	Threads      int // per worker
}

// NewGrid places workers that have the given number of threads each.
func NewGrid(workers, threads int) Grid {
	columns := 1
	for c := 2; c*c <= workers; c++ {
		if workers%c == 0 {
			columns = c
		}
	}
	return Grid{RowGroups: workers / columns, ColumnGroups: columns, Threads: threads}
}

// RowGroup returns the group of workers that, with this one, share out the rows
// of each other's segments.
func (g Grid) RowGroup(worker int) int { return worker / g.ColumnGroups }

// ColumnGroup returns the group of workers that, like this one, read each
// other's segments of x.
func (g Grid) ColumnGroup(worker int) int { return worker % g.ColumnGroups }

// Worker returns the one worker that is in both groups.
func (g Grid) Worker(rowGroup, columnGroup int) int {
	return rowGroup*g.ColumnGroups + columnGroup
}

// Owner returns the thread, as worker·threads + index, that owns tile (i, j).
func (g Grid) Owner(i, j int) int {
	worker := g.Worker(g.RowGroup(i/g.Threads), g.ColumnGroup(j/g.Threads))
	return worker*g.Threads + i%g.Threads
}

// ColumnMembers returns the workers of a worker's column group, itself included, by row group.
func (g Grid) ColumnMembers(worker int) []int {
	members := make([]int, g.RowGroups)
	for rowGroup := range members {
		members[rowGroup] = g.Worker(rowGroup, g.ColumnGroup(worker))
	}
	return members
}
