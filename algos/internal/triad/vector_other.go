//go:build !amd64

package triad

import "github.com/numagraph/numagraph/spmv"

func hasVectorKernel(spmv.Kernel) bool { return false }

func closeTrianglesVector(*oriented, int, int, []uint32, []uint32) uint64 {
	panic("triad: this processor has no vector kernel")
}
