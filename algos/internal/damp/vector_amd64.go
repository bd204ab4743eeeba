package damp

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// vector does as many vertices as it can, and returns their number.
func vector[T float32 | float64](s Step, y []float64, share, rank, x []T, sums *Sums) int {
	n := len(y) &^ 3
	if n == 0 || unsafe.Sizeof(x[0]) != 4 || !cpu.X86.HasAVX2 {
		return 0
	}
	start := func(values []T) unsafe.Pointer { return unsafe.Pointer(&values[:n][0]) }
	apply32(float32(s.Damping), float32(s.Teleported), y[:n], start(share), start(rank), start(x), sums)
	return n
}

// apply32 equals plain for float32, on a multiple of four vertices.
//
//go:noescape
func apply32(damping, teleported float32, y []float64, share, rank, x unsafe.Pointer, sums *Sums)
