package triad

import (
	"golang.org/x/sys/cpu"

	"github.com/numagraph/numagraph/spmv"
)

// vectorKernel returns the widest assembly that k and the processor allow, or nil.
func vectorKernel(k spmv.Kernel) kernel {
	switch {
	case k == spmv.Go:
		return nil
	case k != spmv.AVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasBMI2:
		return closeTrianglesAVX512
	case cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT:
		return closeTrianglesAVX2
	}
	return nil
}

// These equal marks.closeTriangles, and check no bounds. The list must not be
// empty, and top must have slack.

//go:noescape
func closeTrianglesAVX512(lists *oriented, lo, hi int, middle, top []uint32) (lowest uint64)

//go:noescape
func closeTrianglesAVX2(lists *oriented, lo, hi int, middle, top []uint32) (lowest uint64)
