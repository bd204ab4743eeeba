//go:build mpi

package runtime

import (
	"fmt"
	"hash/fnv"
	"os"
	goruntime "runtime"
	"slices"
	"time"

	"github.com/numagraph/numagraph/runtime/internal/control"
	"github.com/numagraph/numagraph/runtime/internal/mpi"
	"github.com/numagraph/numagraph/runtime/internal/output"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/topology"
)

// rank is a process of an MPI job.
type rank struct {
	*mpi.World
	machine *topology.Machine
	// It is number sharer of the sharers ranks of its host that were given the same CPUs.
	sharer, sharers int
	// Every rank has the same number of threads and an equal part of the graph,
	// so these follow the rank that has least. The memory is for all together.
	defaultThreads int
	memory         topology.Limit
	// broken is set on rank 0 while the others are not waiting for an order.
	broken bool
}

// rankOrder is an order, and which files rank 0 has opened for it.
type rankOrder struct {
	Order          order
	Output, Result bool
	Dismissed      bool // there is no order, and none will come
}

// rankFiles are those files on rank 0. The output's path is empty if others cannot open it.
type rankFiles struct {
	output func() (file *os.File, path string)
	result *os.File
}

// newRank is collective.
func newRank(world *mpi.World) (*rank, error) {
	machine, err := topology.Discover()
	if err != nil {
		return nil, err
	}
	r := &rank{World: world, machine: machine, memory: machine.Memory}
	cpus := fnv.New64a()
	fmt.Fprint(cpus, machine.CPUs())
	for neighbour, theirs := range world.GatherHost(cpus.Sum64()) {
		if neighbour == world.HostRank {
			r.sharer = r.sharers
		}
		if theirs == cpus.Sum64() {
			r.sharers++
		}
	}
	r.defaultThreads = int(slices.Min(world.Gather(uint64(r.place(0).Threads))))
	r.memory.Value = int64(slices.Min(world.Gather(uint64(machine.Memory.Value)/uint64(world.HostSize)))) * int64(world.Size)
	if r.memory.Value == 0 {
		r.memory.Source = ""
	} else if world.HostSize < world.Size {
		r.memory.Source = "all hosts together"
	}
	return r, nil
}

func (r *rank) place(threads int) topology.Placement {
	return r.machine.PlaceRank(r.sharer, r.sharers, threads)
}

// serve is the life of every rank but the first. After a failure it is rank 0 that ends it.
func (r *rank) serve() {
	send := func(m control.Message) { r.Send(0, control.Encode(m)) }
	for {
		_, encoded := r.Receive()
		if encoded == nil {
			time.Sleep(controlPoll / 4)
			continue
		}
		switch o, err := control.Decode[rankOrder](encoded); {
		case err != nil:
			send(control.Fail(err))
		case o.Dismissed:
			return
		default:
			r.work(o, rankFiles{}, send)
		}
	}
}

// work is this rank's part of one job.
func (r *rank) work(o rankOrder, files rankFiles, send func(control.Message)) {
	threads := o.Order.Job.Threads
	goruntime.GOMAXPROCS(threads + spareProcessors)
	placement := r.place(threads)
	w := newWorker(o.Order, r.Rank, placement.Workers[0])
	w.send = send
	w.reply.Worker.Host, _ = os.Hostname()
	heap, err := shm.NewHeap()
	if err != nil {
		send(control.Fail(err))
		return
	}
	c := &w.config
	c.Heap, c.Abort, c.Spin = heap, shm.NewAbort(shm.Bytes(make([]uint64, shm.AbortSize/8))), !placement.Oversubscribed
	exchange := r.NewExchange(w.Job.grid(), c.Abort, c.Spin)
	c.Exchange, c.Reclaim = exchange, true // a rank goes on to the next job
	if o.Output {
		w.openOutput = func(t *team.Thread) *output.Destination { return w.shareOutput(t, files) }
	}
	if o.Result {
		w.result = &output.Destination{Name: "the result", File: files.result, Stream: true}
	}
	if w.work() {
		exchange.Close()
		_ = heap.Close()
	}
}

// shareOutput lets every rank write its own part of the output if all can open
// it, and otherwise sends everything through rank 0. The file gets a name only
// now, so that a job that is killed earlier leaves nothing. It is collective.
func (w *worker) shareOutput(t *team.Thread, files rankFiles) *output.Destination {
	var (
		file *os.File
		path string
	)
	if t.ID == 0 {
		file, path = files.output()
	}
	path = string(team.AllGather(t, []byte(path))[0])
	if t.Worker != 0 && t.Index == 0 {
		file, _ = os.OpenFile(path, os.O_WRONLY, 0)
		w.opened = file
	}
	stream := t.Any(path == "" || t.Index == 0 && file == nil)
	return team.Share(t, func() *output.Destination {
		return &output.Destination{Name: w.Job.Output, File: file, Stream: stream}
	})
}
