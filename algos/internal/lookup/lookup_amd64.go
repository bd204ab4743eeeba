package lookup

// replaceLeading is Replace for all but the last few indices, and returns how many
// it took. It prefetches, so that more entries are on their way from memory at once.
//
//go:noescape
func replaceLeading(indices, table []uint32) int
