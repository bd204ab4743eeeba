//go:build !amd64

package prepared

func scanList(list []uint32, key uint64) scan { return scanGo(list, key) }

func compact(list []uint32) int { return compactGo(list) }
