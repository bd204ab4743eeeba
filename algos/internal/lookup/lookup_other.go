//go:build !amd64

package lookup

func replaceLeading(_, _ []uint32) int { return 0 }
