//go:build !amd64

package triad

import "github.com/numagraph/numagraph/spmv"

func vectorKernel(spmv.Kernel) kernel { return nil }
