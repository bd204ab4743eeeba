package prepared

import (
	"math"

	"golang.org/x/sys/cpu"

	"github.com/numagraph/numagraph/tiling"
)

// unbundle is unbundleGo, for a bundle of at least one step, and at least one row and column.
func unbundle(rows, targets, bundle []uint32, firstRow uint32, rowCount int, columns []uint32) bool {
	if !cpu.X86.HasAVX2 {
		return unbundleGo(rows, targets, bundle, firstRow, rowCount, columns)
	}
	entries := 2*len(bundle) - tiling.Lanes
	lastRow, lastColumn := uint16(min(rowCount-1, math.MaxUint16)), uint16(min(len(columns)-1, math.MaxUint16))
	return unbundleAVX2(&rows[:entries][0], &targets[:entries][0], bundle, &columns[0], firstRow, lastRow, lastColumn)
}

//go:noescape
func unbundleAVX2(rows, targets *uint32, bundle []uint32, columns *uint32, firstRow uint32, lastRow, lastColumn uint16) bool
