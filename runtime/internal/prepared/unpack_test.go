package prepared

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/tiling"
)

func TestUnbundleNamesBothEndsOrRefuses(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	vertices := make([]uint32, 70000)
	for i := range vertices {
		vertices[i] = r.Uint32()
	}
	for trial := range 600 {
		const firstRow = 1 << 31
		rowCount, columns := 1+r.IntN(70000), vertices[:1+r.IntN(len(vertices))]
		numbers := make([]uint16, (2+r.IntN(6))*tiling.Lanes)
		limit := func(at int) int {
			if at < tiling.Lanes {
				return rowCount
			}
			return len(columns)
		}
		var wantRows, wantTargets []uint32
		for at := range numbers {
			numbers[at] = uint16(r.IntN(limit(at)))
			if at >= tiling.Lanes {
				wantRows = append(wantRows, firstRow+uint32(numbers[at%tiling.Lanes]))
				wantTargets = append(wantTargets, columns[numbers[at]])
			}
		}
		at := r.IntN(len(numbers))
		sound := trial%2 == 0 || limit(at) >= 1<<16
		if !sound {
			numbers[at] = uint16(limit(at))
		}
		for _, routine := range []func(_, _, _ []uint32, _ uint32, _ int, _ []uint32) bool{unbundle, unbundleGo} {
			rows, targets := make([]uint32, len(wantRows)), make([]uint32, len(wantRows))
			ok := routine(rows, targets, shm.View[uint32](shm.Bytes(numbers)), firstRow, rowCount, columns)
			if ok != sound || sound && !(slices.Equal(rows, wantRows) && slices.Equal(targets, wantTargets)) {
				t.Fatalf("%v in %d rows and %d columns: got %v, %v, %v", numbers, rowCount, len(columns), ok, rows, targets)
			}
		}
	}
}
