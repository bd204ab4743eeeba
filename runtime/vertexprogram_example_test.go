package runtime_test

import (
	"context"
	"fmt"
	"log"

	"github.com/numagraph/numagraph/runtime"
)

// lowest labels each vertex with the lowest id that has a path to it.
type lowest struct{}

func init() { runtime.Register(&lowest{}) }

func (*lowest) Describe() runtime.Description {
	return runtime.Description{Name: "lowest", Views: runtime.OutLists}
}

func (*lowest) Run(t *runtime.Thread) error {
	label := runtime.Scratch[uint32](t, t.Owned())
	copy(label, t.Ordinals())
	runtime.VertexProgram[uint32]{
		Rule: runtime.Rule[uint32]{Identity: runtime.NoVertex, Combine: func(a, b uint32) uint32 { return min(a, b) }},
		Broadcast: func(vertices, messages []uint32) {
			for i, v := range vertices {
				messages[i] = label[v]
			}
		},
		Apply: func(vertices, heard, active []uint32) []uint32 {
			for i, v := range vertices {
				if heard[i] < label[v] {
					label[v], active = heard[i], append(active, v)
				}
			}
			return active
		},
	}.Run(t)
	runtime.EmitVertices(t, "lowest", label)
	return nil
}

func ExampleVertexProgram() {
	job := runtime.Job{Edges: []runtime.Edge{{From: 20, To: 40}, {From: 40, To: 30}, {From: 30, To: 10}}, Values: true}
	outcome, err := runtime.Run(context.Background(), job, &lowest{})
	if err != nil {
		log.Fatal(err)
	}
	for row, label := range outcome.Result.Integers(0) {
		fmt.Println(outcome.Result.ID(row), outcome.Result.ID(int(label)))
	}
	// Output:
	// 10 10
	// 20 20
	// 30 20
	// 40 20
}
