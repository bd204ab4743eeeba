//go:build !amd64

package ingest

import "github.com/numagraph/numagraph/runtime/internal/build"

func largestEnd(from, to []uint64) uint64 { return largestEndGo(from, to) }

func packEnds(pairs []build.Pair, from, to []uint64, first uint32) {
	packEndsGo(pairs, from, to, first)
}
