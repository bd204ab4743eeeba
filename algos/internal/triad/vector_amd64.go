package triad

import (
	"golang.org/x/sys/cpu"

	"github.com/numagraph/numagraph/spmv"
)

func hasVectorKernel(k spmv.Kernel) bool {
	return k != spmv.Go && k != spmv.AVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasBMI2
}

// closeTrianglesVector equals marks.closeTriangles, and checks no bounds. The list
// must not be empty, and top must have slack.
//
//go:noescape
func closeTrianglesVector(lists *oriented, lo, hi int, middle, top []uint32) (lowest uint64)
