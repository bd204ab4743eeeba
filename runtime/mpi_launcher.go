//go:build mpi

package runtime

// This file is the launcher's side of a job under MPI, where rank 0 is both the
// launcher and worker 0. The workers' side is in mpi_worker.go.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	goruntime "runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/probe"
	"github.com/numagraph/numagraph/runtime/internal/control"
	"github.com/numagraph/numagraph/runtime/internal/feed"
	"github.com/numagraph/numagraph/runtime/internal/mpi"
)

// self is this process as a rank, or nil if MPI did not start it.
var self *rank

// A rank looks for control messages this often, since MPI has no wait that leaves the CPU alone.
const controlPoll = 10 * time.Millisecond

// lead is Main in an executable that has MPI.
func lead(main func() int) int {
	if !mpi.Wired() {
		return main()
	}
	goruntime.LockOSThread()
	world, err := mpi.Start()
	if err == nil {
		self, err = newRank(world)
	}
	if err != nil {
		world.Abort(refuse(err))
	}
	if world.Rank != 0 {
		self.serve()
		world.Finish()
		return 0
	}
	status := main()
	if self.broken {
		world.Abort(status)
	}
	self.orderOthers(rankOrder{Dismissed: true})
	world.Finish()
	return status
}

func (r *rank) orderOthers(o rankOrder) {
	for other := 1; other < r.Size; other++ {
		r.Send(other, control.Encode(o))
	}
}

// checkRanks refuses what ranks cannot do, since they share no memory and no descriptors.
func (l *launch) checkRanks(d Description) error {
	j, needs := &l.Job, ""
	switch {
	case self == nil:
		return nil
	case self.broken:
		return errors.New("an earlier job failed, which under MPI is the end of all")
	case j.Sockets != 0 && j.Sockets != self.Size:
		return fault.Inputf("--sockets %d: under MPI each rank is one worker, and there are %d", j.Sockets, self.Size)
	case j.Worker != "":
		return fault.Inputf("--worker: under MPI the ranks are the workers")
	case j.Verify && slices.ContainsFunc(j.Paths, feed.IsPipe):
		return fault.Inputf("--verify under MPI must read the input twice: give a file, not a pipe")
	case j.Edges != nil:
		needs = "a graph in memory"
	case j.Mode == ModeAsync:
		needs = "--mode async"
	case j.Exchange == OneBox || j.Exchange == ZeroBox:
		needs = "--exchange " + string(j.Exchange)
	default:
		needs = d.SharedMemory
	}
	if needs != "" {
		return fault.Inputf("%s needs shared memory, which MPI ranks do not have: run it with the launcher, on one machine", needs)
	}
	j.Mode = ModeSync
	return nil
}

// employ returns each worker's reply and, unless the replies tell it, the peak memory.
func (l *launch) employ(ctx context.Context) (replies [][]byte, peak int64, err error) {
	if self == nil {
		return l.employProcesses(ctx)
	}
	if probe.Traced(ctx) {
		return nil, 0, fault.Inputf("trace cannot start MPI ranks: start the job alone, and attach with trace --pid")
	}
	threads := cmp.Or(l.Job.Threads, self.defaultThreads)
	if l.Shares, err = l.Job.seat(self.Size, threads, nil); err != nil {
		return nil, 0, err
	}
	l.Memory = self.memory
	l.announce(notice{Warning: self.place(threads).Warning})
	o := rankOrder{Order: l.order, Output: l.output != nil, Result: l.result != nil}
	self.broken = true
	self.orderOthers(o)

	// After a failure this rank's threads may run on, and must not name the output then.
	var naming sync.Mutex
	abandoned := false
	defer func() {
		naming.Lock()
		defer naming.Unlock()
		abandoned = true
	}()
	files := rankFiles{result: l.result, output: func() (file *os.File, path string) {
		naming.Lock()
		defer naming.Unlock()
		if !abandoned && !l.output.InPlace() {
			path, _ = l.output.Expose() // without a name, all goes through this rank
		}
		return l.output.File, path
	}}
	own, done := make(chan control.Message, 1), make(chan struct{})
	go func() {
		defer close(done)
		self.work(o, files, func(m control.Message) { own <- m })
	}()
	if replies, err = l.collect(ctx, own); err == nil {
		<-done
		self.broken = false
	}
	return replies, 0, err
}

// collect listens to this rank's own worker and to the others.
func (l *launch) collect(ctx context.Context, own <-chan control.Message) ([][]byte, error) {
	ticker := time.NewTicker(controlPoll)
	defer ticker.Stop()
	replies, cancelled := make([][]byte, self.Size), ctx.Done()
	for waiting := self.Size; waiting > 0; {
		var m control.Message
		from, encoded := self.Receive()
		if encoded != nil {
			var err error
			if m, err = control.Decode[control.Message](encoded); err != nil {
				return nil, err
			}
		} else {
			select {
			case m = <-own:
			case <-ticker.C:
			case <-cancelled:
				// The workers have the SIGTERM too, and stop when they have saved.
				if l.Job.Checkpoint == "" || !errors.Is(context.Cause(ctx), fault.Signal(syscall.SIGTERM)) {
					return nil, context.Cause(ctx)
				}
				cancelled = nil
			}
		}
		switch {
		case m.Failure != nil:
			return nil, m.Failure.Err(fmt.Sprintf("rank %d", from))
		case m.Reply != nil:
			replies[from] = m.Reply
			waiting--
		case m.Notice != nil:
			l.hear(m.Notice)
		}
	}
	return replies, nil
}
