package runtime_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/numagraph/numagraph/runtime"
)

// accrue adds each vertex's out-degree to its total, in three steps.
type accrue struct{}

func init() { runtime.Register(&accrue{}) }

func (*accrue) Describe() runtime.Description {
	return runtime.Description{Name: "accrue", Checkpoints: true}
}

func (*accrue) Run(t *runtime.Thread) error {
	const steps = 3
	total := runtime.Scratch[uint32](t, t.Owned())
	checkpoint := runtime.Resume(t, runtime.VertexState(total))
	t.Remark(fmt.Sprint("steps already done: ", checkpoint.Steps()))
	for done := checkpoint.Steps(); done < steps; {
		for v, degree := range t.OutDegrees() {
			total[v] += degree
		}
		if done++; done < steps && checkpoint.Due() {
			if err := checkpoint.Save(done); err != nil {
				return err
			}
		}
	}
	runtime.Emit(t, "total", total)
	return nil
}

func ExampleResume() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	job := runtime.Job{
		Edges:      []runtime.Edge{{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}},
		Checkpoint: filepath.Join(folder, "state"), CheckpointEvery: time.Nanosecond, Values: true, Top: -1,
	}
	for _, job.Sockets = range []int{1, 2} {
		outcome, err := runtime.Run(context.Background(), job, &accrue{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(outcome.Summary, outcome.Result.Integers(0), "\n")
	}
	// Output:
	// steps already done: 0
	// [6 3 0]
	// steps already done: 2
	// [6 3 0]
}
