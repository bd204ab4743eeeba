// Package spmv multiplies one strip of a sparse matrix by a dense vector over a
// semiring.
//
// Every kernel is written in amd64 assembly, with and without gathers, and in Go. The Go
// twin is always compiled. It defines what the others compute, and serves the
// processors that lack AVX2. [Kernel.Choose] picks among them at run time.
package spmv
