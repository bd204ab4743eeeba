package prepared

import "golang.org/x/sys/cpu"

var hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasBMI2

// shortList is the length up to which the vector routines cost more than they save.
const shortList = 4

func scanList(list []uint32, key uint64) (s scan) {
	if !hasAVX512 || len(list) <= shortList {
		return scanGo(list, key)
	}
	scanAVX512(list, key, &s)
	return s
}

func compact(list []uint32) int {
	if !hasAVX512 || len(list) <= shortList {
		return compactGo(list)
	}
	return compactAVX512(list)
}

// These equal scanGo and compactGo, for a list that is not empty.

//go:noescape
func scanAVX512(list []uint32, key uint64, s *scan)

//go:noescape
func compactAVX512(list []uint32) (kept int)
