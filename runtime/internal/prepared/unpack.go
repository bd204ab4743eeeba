package prepared

import (
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/tiling"
)

// These two turn the words of a tiling.Cell into the vertices at both ends of each entry. The
// strip has rowCount rows from firstRow on, and columns holds the vertices from the
// cell's first column on. They report whether all rows and columns are among those.

// unbundleGo takes one bundle, without the word that holds its length.
func unbundleGo(rows, targets, bundle []uint32, firstRow uint32, rowCount int, columns []uint32) bool {
	steps := shm.View[[tiling.Lanes]uint16](shm.Bytes(bundle))
	var own [tiling.Lanes]uint32
	for lane, row := range &steps[0] {
		if int(row) >= rowCount {
			return false
		}
		own[lane] = firstRow + uint32(row)
	}
	for i := range steps[1:] {
		*(*[tiling.Lanes]uint32)(rows[i*tiling.Lanes:]) = own
		into := (*[tiling.Lanes]uint32)(targets[i*tiling.Lanes:])
		for lane, column := range &steps[1+i] {
			if int(column) >= len(columns) {
				return false
			}
			into[lane] = columns[column]
		}
	}
	return true
}

func unpair(rows, targets, pairs []uint32, firstRow uint32, rowCount int, columns []uint32) bool {
	rows, targets = rows[:len(pairs)], targets[:len(pairs)]
	for i, pair := range pairs {
		row, column := pair>>16, int(uint16(pair))
		if int(row) >= rowCount || column >= len(columns) {
			return false
		}
		rows[i], targets[i] = firstRow+row, columns[column]
	}
	return true
}
