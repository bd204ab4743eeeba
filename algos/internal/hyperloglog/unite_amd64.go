package hyperloglog

// unite equals uniteGo for an even number of words, and checks no bounds. It needs
// only SSE2, which every amd64 processor has.
//
//go:noescape
func unite(words int, into, from []uint64, places, sources []uint32)
