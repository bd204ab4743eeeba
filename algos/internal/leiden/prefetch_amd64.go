package leiden

import "unsafe"

// prefetch starts drawing items[i] into the cache for each i in at, and does not wait
// for them. It reads at in whole steps, so that must have the capacity.
func prefetch[T any](items []T, at []uint32) {
	steps := (len(at) + prefetchStep - 1) / prefetchStep
	if steps > 0 {
		prefetchSteps(unsafe.Pointer(&items[0]), unsafe.Sizeof(items[0]), &at[:steps*prefetchStep][0], steps)
	}
}

//go:noescape
func prefetchSteps(items unsafe.Pointer, itemSize uintptr, at *uint32, steps int)
