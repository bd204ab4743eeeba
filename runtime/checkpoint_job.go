package runtime

import (
	"path/filepath"

	"github.com/numagraph/numagraph/internal/atomicfile"
	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/checkpoint"
	"github.com/numagraph/numagraph/shm"
)

// checkCheckpoint finds, before any work, what would make resuming or saving fail later.
func (j *Job) checkCheckpoint(d Description) error {
	switch {
	case j.Checkpoint == "":
		return nil
	case !d.Checkpoints:
		return fault.Inputf("--checkpoint: %s does not save checkpoints", d.Name)
	case j.Trials > 1:
		return fault.Inputf("--checkpoint cannot go with --trials, which runs from scratch each time")
	case j.Checkpoint == atomicfile.Stdout || filepath.Clean(j.Checkpoint) == filepath.Clean(j.Output):
		return fault.Inputf("--checkpoint %s: give it a file of its own", j.Checkpoint)
	}
	saved, err := checkpoint.Open(j.Checkpoint)
	if err != nil {
		return err
	}
	if saved != nil {
		saved.Close()
	}
	return atomicfile.Check(j.Checkpoint)
}

// takeFingerprint identifies the graph by its ids and edges, for a job with a
// checkpoint. It must come before tiles take the place of the lists. It is collective.
func (t *Thread) takeFingerprint(d Description) {
	if t.job.Checkpoint == "" {
		return
	}
	ids, sum := t.labels.IDs(t.team, t.Ordinals()), uint64(0)
	for v, row := range t.Rows() {
		sum += checkpoint.Hash(0, row, idBytes(&ids, v))
	}
	t.fingerprint = t.team.Sum(sum) + checkpoint.EdgesFingerprint(t.team, t.graph, t.Rows(), build.Weights(d.Weights))
}

func idBytes(ids *resultfile.IDs, i int) []byte {
	if ids.Named {
		return ids.Name(i)
	}
	return shm.Bytes(ids.Words[i : i+1])
}
