package runtime

import "github.com/numagraph/numagraph/runtime/internal/team"

// Shared returns one array of n zero values for the whole job, until the trial
// ends. What a thread writes there, the others may read after a barrier; updates
// that several threads make to one entry must be atomic. Its pages are spread
// over the nodes as the vertices are. T must hold no pointers.
//
// It is collective, with the same n everywhere, and the program's Description
// must set SharedMemory.
func Shared[T any](t *Thread, n int) []T {
	if !t.team.Direct() && t.team.Workers > 1 {
		panic("the program calls Shared, but its Description does not set SharedMemory")
	}
	items, used := take[T](t, globalMemory, n)
	if used {
		lo, hi := team.Portion(n, t.team.ID, t.team.Size)
		clear(items[lo:hi])
		t.Barrier()
	}
	return items
}
