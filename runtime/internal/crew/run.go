package crew

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/probe"
	"github.com/numagraph/numagraph/runtime/internal/footprint"
	"github.com/numagraph/numagraph/topology"
)

const (
	sampleEvery = 50 * time.Millisecond
	// A terminal or batch system signals all processes of a job, in any order.
	// The launcher waits this long for its own copy before it blames a worker.
	signalLag = 200 * time.Millisecond
)

// Job is what it takes to start and watch the workers.
type Job struct {
	Executable, Role string
	Environment      []string
	Workers          []Worker
	// Descriptors are inherited by every worker, whose descriptor 1 is standard error.
	Descriptors []int
	// Memory lists the memory files that count toward the peak.
	Memory []*os.File
	// Saves says that workers answer SIGUSR1 and SIGTERM with a checkpoint.
	// They are then passed on, and a context that SIGTERM cancelled waits for it.
	Saves bool
	// Notice is called, on the goroutine of Run, with each notice of any worker.
	Notice func(notice []byte)
}

// Worker says where a worker runs and what it is told.
type Worker struct {
	Place topology.Worker
	Order []byte
}

// crew is a job under way.
type crew struct {
	*Job
	workers  []*process
	oomKills int
}

// Run returns every worker's reply and the peak memory of all processes
// together, or the first failure, or the cause of the context's end. Either way
// no worker is left.
func Run(ctx context.Context, job *Job) (replies [][]byte, peak int64, err error) {
	c := &crew{Job: job, oomKills: oomKills()}
	events, done := make(chan event), make(chan struct{})
	defer c.dismiss()
	defer close(done)
	for index, worker := range job.Workers {
		p, err := start(job, index)
		if err != nil {
			return nil, 0, fmt.Errorf("cannot start worker %d: %w", index, err)
		}
		c.workers = append(c.workers, p)
		if err := probe.Announce(ctx, p.os.Pid); err != nil {
			return nil, 0, err
		}
		go p.converse(worker.Order, events, done)
	}
	pids := make([]int, len(c.workers))
	for i, p := range c.workers {
		pids[i] = p.os.Pid
	}
	meter := footprint.NewMeter(pids, job.Memory)
	if replies, err = c.watch(ctx, events, meter); err != nil {
		return nil, 0, err
	}
	meter.Sample() // workers stay until they are dismissed
	return replies, meter.Peak(), nil
}

func (c *crew) watch(ctx context.Context, events <-chan event, meter *footprint.Meter) ([][]byte, error) {
	ticker := time.NewTicker(sampleEvery)
	defer ticker.Stop()
	save := make(chan os.Signal, 1)
	if c.Saves {
		signal.Notify(save, syscall.SIGUSR1)
		defer signal.Stop(save)
	}
	replies, cancelled := make([][]byte, len(c.workers)), ctx.Done()
	for waiting := len(c.workers); waiting > 0; {
		select {
		case <-ticker.C:
			meter.Sample()
		case <-save:
			c.forward(syscall.SIGUSR1)
		case <-cancelled:
			terminated := errors.Is(context.Cause(ctx), fault.Signal(syscall.SIGTERM))
			if !c.Saves || !terminated || !c.forward(syscall.SIGTERM) {
				return nil, context.Cause(ctx)
			}
			cancelled = nil
		case e := <-events:
			switch {
			case e.gone:
				return nil, c.inquest(ctx, e.from)
			case e.Failure != nil:
				return nil, e.Failure.Err(e.from.String())
			case e.Reply != nil:
				replies[e.from.index] = e.Reply
				waiting--
			case e.Notice != nil:
				c.Notice(e.Notice)
			default:
				e.from.joined = true
			}
		}
	}
	return replies, nil
}

// forward signals the workers that are ready to catch it, and reports whether all were.
func (c *crew) forward(s os.Signal) (all bool) {
	all = true
	for _, p := range c.workers {
		all = p.joined && p.os.Signal(s) == nil && all
	}
	return all
}

// dismiss ends the workers. They hold nothing that must be put in order, so a kill does it.
func (c *crew) dismiss() {
	for _, p := range c.workers {
		_ = p.os.Kill() // it may have ended already
	}
	for _, p := range c.workers {
		p.reap()
	}
}
