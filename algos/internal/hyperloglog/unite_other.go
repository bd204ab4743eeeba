//go:build !amd64

package hyperloglog

func unite(words int, into, from []uint64, places, sources []uint32) {
	uniteGo(words, into, from, places, sources)
}
