//go:build !amd64

package graphfile

// plainPairs has no vector kernel here, and leaves every line to anyNumbers.
func (f *fast) plainPairs(_ []byte, at int) int { return at }
