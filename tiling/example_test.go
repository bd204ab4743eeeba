package tiling_test

import (
	"fmt"

	"github.com/numagraph/numagraph/tiling"
)

func ExampleDeal() {
	// Two hubs go to the first segment, which then takes little of the rest.
	classes := []tiling.Class{{Count: 2, Weight: 40}, {Count: 60, Weight: 60}}
	fmt.Println(tiling.Deal(classes, []float64{1, 1}, [][]int{{0}, {1}}))
	// Output: [[40 40] [10 60]]
}

func ExampleLayout() {
	layout := tiling.NewLayout([]uint32{600, 3})
	fmt.Println(layout.Span(0))
	fmt.Println(layout.Span(1))
	fmt.Println(layout.Owner(1025))
	// Output:
	// 0 600
	// 1024 1027
	// 1
}

func ExampleLists() {
	lists := tiling.Lists{Offsets: []uint64{0, 2, 3}, Targets: []uint32{0, 1, 0}, Narrow: []float32{0.5, 2, 3}}
	fmt.Println(lists.Of(0), lists.Degree(1), lists.Weight(lists.Offsets[1]))
	// Output: [0 1] 1 3
}

func ExampleBuilder() {
	lists := &tiling.Lists{Offsets: []uint64{0, 1, 1, 3}, Targets: []uint32{2, 0, 2}}
	columns := tiling.NewColumns(tiling.NewLayout([]uint32{3}), tiling.NewGrid(1, 1), 0)
	columns.Mark(lists.Targets)
	columns.Count(0)
	columns.Place(false)
	columns.Index(0)
	room := tiling.Room[float32]{Words: make([]uint32, len(lists.Targets)), Spare: lists.Targets}
	strips := tiling.NewBuilder[float32](lists, columns).Build(0, 3, room)
	fmt.Printf("%d columns and the rows %03b are not empty\n", columns.Width(), strips[0].UsedRows()[0])
	// Output: 2 columns and the rows 101 are not empty
}
