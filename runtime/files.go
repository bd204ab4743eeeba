package runtime

import (
	"context"
	"os"
	"slices"

	"github.com/numagraph/numagraph/internal/atomicfile"
	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/memfile"
	"github.com/numagraph/numagraph/runtime/internal/feed"
)

// files are what the launcher opens for a job before any work starts. Those that are not wanted are nil.
type files struct {
	input            feed.Feed
	output, timeline *atomicfile.File
	result           *os.File // in memory, for the values that come back
}

// open also points the job at its input as the workers will see it.
func (f *files) open(ctx context.Context, job *Job) (err error) {
	if job.Profile != "" {
		if err := os.MkdirAll(job.Profile, 0o777); err != nil {
			return fault.Inputf("--profile: %w", err)
		}
	}
	if f.output, err = create(ctx, job.Output); err != nil {
		return err
	}
	if f.timeline, err = create(ctx, job.Timeline); err != nil {
		return err
	}
	if job.Values || job.Verify {
		if f.result, err = memfile.Create("result", "the result"); err != nil {
			return err
		}
	}
	f.input.Paths = slices.Clone(job.Paths)
	if job.Edges != nil {
		job.Reading = Reading{Vertices: job.Reading.Vertices}
		job.Reading.Format, err = f.input.AddEdges(feed.Edges{
			Count: len(job.Edges), Weights: job.Weights,
			Ends: func(i int) (from, to uint64) { return job.Edges[i].From, job.Edges[i].To },
		})
	} else if job.Verify {
		err = f.input.Spool(ctx)
	}
	job.Paths = f.input.Paths
	return err
}

// create gives up on a FIFO that has no reader yet when the context ends.
func create(ctx context.Context, path string) (*atomicfile.File, error) {
	if path == "" {
		return nil, nil
	}
	var file *atomicfile.File
	created := make(chan error)
	go func() {
		var err error
		file, err = atomicfile.Create(path)
		select {
		case created <- err:
		case <-ctx.Done():
			if err == nil {
				file.Discard()
			}
		}
	}()
	select {
	case err := <-created:
		return file, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// commit puts the output last, so that no failure follows its appearance.
func (f *files) commit() error {
	for _, file := range []*atomicfile.File{f.timeline, f.output} {
		if file != nil {
			if err := file.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *files) close() {
	f.input.Close()
	for _, file := range []*atomicfile.File{f.timeline, f.output} {
		if file != nil {
			file.Discard()
		}
	}
	if f.result != nil {
		f.result.Close()
	}
}
