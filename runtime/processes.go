package runtime

// This file runs a job on processes of one machine; mpi_launcher.go is its counterpart under MPI.

import (
	"context"
	"fmt"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/runtime/internal/control"
	"github.com/numagraph/numagraph/runtime/internal/crew"
	"github.com/numagraph/numagraph/runtime/internal/output"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/topology"
)

// processOrder is an order, and what a worker needs to find the others.
type processOrder struct {
	Order         order
	Worker        int
	Place         topology.Worker
	Spin, OneNode bool
	Board         team.Board
	BoardBlock    shm.Block
	// These are inherited descriptors. The last two are 0 if the job has no such file.
	Heap, Output, Result int
	Stream               bool
}

// employProcesses returns each worker's reply, and the peak memory.
func (l *launch) employProcesses(ctx context.Context) ([][]byte, int64, error) {
	executable, err := crew.Executable(l.Job.Worker)
	if err != nil {
		return nil, 0, err
	}
	placement, err := l.place()
	if err != nil {
		return nil, 0, err
	}
	heap, err := shm.NewHeap()
	if err != nil {
		return nil, 0, err
	}
	defer heap.Close()
	o := processOrder{
		Order: l.order, Spin: !placement.Oversubscribed, Heap: int(heap.File().Fd()),
		Board:   team.PlanBoard(l.Job.Sockets, l.Job.Threads),
		OneNode: !slices.ContainsFunc(placement.Workers, func(w topology.Worker) bool { return w.MemoryNode != placement.Workers[0].MemoryNode }),
	}
	if o.BoardBlock, err = heap.Reserve(int64(o.Board.Size())); err != nil {
		return nil, 0, err
	}
	job := &crew.Job{
		Executable: executable, Role: l.Program.Role, Saves: l.Job.Checkpoint != "", Notice: l.hear,
		Environment: []string{fmt.Sprintf("GOMAXPROCS=%d", l.Job.Threads+spareProcessors)},
		Descriptors: append(l.input.Descriptors(), o.Heap), Memory: append([]*os.File{heap.File()}, l.input.Memory...),
	}
	if l.output != nil {
		// The output may be descriptor 1, which a worker does not get.
		if o.Output, err = unix.FcntlInt(l.output.Fd(), unix.F_DUPFD_CLOEXEC, 3); err != nil {
			return nil, 0, fmt.Errorf("cannot write %s: %w", l.Job.Output, err)
		}
		defer unix.Close(o.Output)
		o.Stream, job.Descriptors = l.output.InPlace(), append(job.Descriptors, o.Output)
	}
	if l.result != nil {
		o.Result = int(l.result.Fd())
		job.Descriptors, job.Memory = append(job.Descriptors, o.Result), append(job.Memory, l.result)
	}
	for o.Worker, o.Place = range placement.Workers {
		job.Workers = append(job.Workers, crew.Worker{Place: o.Place, Order: control.Encode(o)})
	}
	return crew.Run(ctx, job)
}

// place decides where the threads run, and completes the order accordingly.
func (l *launch) place() (p topology.Placement, err error) {
	if l.Job.Sockets*l.Job.Threads > maxAllThreads {
		return p, fault.Inputf("--sockets %d --threads %d: one machine takes at most %d threads in all", l.Job.Sockets, l.Job.Threads, maxAllThreads)
	}
	machine, err := topology.Discover()
	if err != nil {
		return p, err
	}
	p, l.Memory = machine.Place(l.Job.Sockets, l.Job.Threads), machine.Memory
	if l.Shares, err = l.Job.seat(len(p.Workers), p.Threads, p.Shares); err == nil {
		l.announce(notice{Warning: p.Warning})
	}
	return p, err
}

// serveLauncher is the life of a worker process.
func serveLauncher(encoded []byte, send func(control.Message)) {
	w, err := joinProcesses(encoded)
	if err != nil {
		send(control.Fail(err))
		return
	}
	w.send = send
	w.work()
}

func joinProcesses(encoded []byte) (*worker, error) {
	o, err := control.Decode[processOrder](encoded)
	if err != nil {
		return nil, err
	}
	heap, err := shm.OpenHeap(inherit(o.Heap))
	if err != nil {
		return nil, err
	}
	board, err := heap.Map(o.BoardBlock)
	if err != nil {
		return nil, err
	}
	w := newWorker(o.Order, o.Worker, o.Place)
	c := &w.config
	c.Heap, c.Abort, c.Exchange = heap, o.Board.Abort(board.Bytes()), o.Board.Join(board.Bytes(), o.Worker, c.ColumnGroup)
	c.Direct, c.Lend, c.Spin, c.OneNode = true, w.Job.Exchange != TwoBox, o.Spin, o.OneNode
	if o.Output != 0 {
		destination := &output.Destination{Name: w.Job.Output, File: inherit(o.Output), Stream: o.Stream}
		w.openOutput = func(*team.Thread) *output.Destination { return destination }
	}
	if o.Result != 0 {
		w.result = &output.Destination{Name: "the result", File: inherit(o.Result)}
	}
	return w, nil
}

func inherit(fd int) *os.File {
	unix.CloseOnExec(fd)
	return os.NewFile(uintptr(fd), "an inherited file")
}
