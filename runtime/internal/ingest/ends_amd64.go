package ingest

import (
	"math"

	"golang.org/x/sys/cpu"

	"github.com/numagraph/numagraph/runtime/internal/build"
)

// inVectors returns how many of n edges the kernels take.
func inVectors(n int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n &^ 3
}

// largestEnd equals largestEndGo.
func largestEnd(from, to []uint64) uint64 {
	n := inVectors(len(from))
	largest := largestEndGo(from[n:], to[n:])
	if n == 0 {
		return largest
	}
	return max(largest, min(largestHalves(from[:n], to[:n]), math.MaxUint32))
}

// packEnds equals packEndsGo.
func packEnds(pairs []build.Pair, from, to []uint64, first uint32) {
	n := inVectors(len(pairs))
	if n > 0 {
		packFours(pairs[:n], from[:n], to[:n], first)
	}
	packEndsGo(pairs[n:], from[n:], to[n:], first)
}

// largestHalves returns the largest high half of the ids above the largest low half. It takes a positive multiple of four edges.
//
//go:noescape
func largestHalves(from, to []uint64) uint64

// packFours is packEndsGo for a positive multiple of four edges.
//
//go:noescape
func packFours(pairs []build.Pair, from, to []uint64, first uint32)
