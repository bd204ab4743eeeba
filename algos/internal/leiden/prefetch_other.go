//go:build !amd64

package leiden

// prefetch draws items[i] into the cache for each i in at. It returns the items only
// so that the compiler keeps the reads.
//
//go:noinline
func prefetch[T any](items []T, at []uint32) (ignored [prefetchStep]T) {
	for step, i := range at {
		ignored[step%prefetchStep] = items[i]
	}
	return ignored
}
