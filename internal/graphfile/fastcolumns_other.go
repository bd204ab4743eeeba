//go:build !amd64

package graphfile

type columnParser struct{}

// wholeColumns has no vector kernels here, and leaves every line to anyNumbers.
func (f *fast) wholeColumns(_ []byte, at int) int { return at }
