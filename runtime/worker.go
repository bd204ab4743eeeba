package runtime

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"syscall"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/timeline"
	"github.com/numagraph/numagraph/runtime/internal/control"
	"github.com/numagraph/numagraph/runtime/internal/footprint"
	"github.com/numagraph/numagraph/runtime/internal/interrupt"
	"github.com/numagraph/numagraph/runtime/internal/output"
	"github.com/numagraph/numagraph/runtime/internal/profile"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
	"github.com/numagraph/numagraph/topology"
)

// spareProcessors is by how much GOMAXPROCS exceeds a worker's threads, so that
// the goroutines that talk to the launcher never displace one.
const spareProcessors = 2

// order is what every worker of a job is told.
type order struct {
	Job     Job // with its defaults filled in
	Program parcel
	Shares  []float64      // of the edges, by thread; nil if equal
	Memory  topology.Limit // for all workers together

	ReportProgress bool
}

// reply is what a worker says when it has done its part.
type reply struct {
	Report  Report // only worker 0 fills in this and the summary
	Summary string
	Worker  WorkerReport
	// By thread.
	Marks   [][]timeline.Mark
	Answers [][]byte
}

// worker is the state that the threads of one worker share during a job.
type worker struct {
	order
	program Program
	place   topology.Worker
	config  team.Config
	send    func(control.Message)
	// openOutput is collective. It and result are nil if the job wants no such file.
	openOutput func(*team.Thread) *output.Destination
	result     *output.Destination
	opened     *os.File // the output, if this worker opened it by name

	progress tracker
	lock     sync.Mutex // for reply.Worker
	reply    reply
}

// newWorker leaves it to the caller to say how the worker reaches the others.
func newWorker(o order, index int, place topology.Worker) *worker {
	threads := o.Job.Threads
	w := &worker{
		order: o, place: place,
		config: team.Config{Worker: index, Workers: o.Job.Sockets, Threads: threads},
		reply: reply{
			Worker: WorkerReport{PID: os.Getpid(), Node: place.Node, CPUs: place.CPUs, ThreadEdges: make([]int, threads)},
			Marks:  make([][]timeline.Mark, threads), Answers: make([][]byte, threads),
		},
	}
	w.config.ColumnGroup = o.Job.grid().ColumnMembers(index)
	return w
}

// work does the worker's part of the job and sends the reply. It sends a failure
// at once, without waiting for threads that are busy, and reports whether all went well.
func (w *worker) work() bool {
	var once sync.Once
	w.config.Failed = func(err error) { once.Do(func() { w.send(control.Fail(err)) }) }
	if w.Job.Checkpoint != "" {
		interrupt.Listen(func() { w.config.Failed(fault.Signal(syscall.SIGTERM)) })
	}
	w.send(control.Message{})
	err := w.runThreads()
	if err == nil {
		w.reply.Worker.PeakMemoryBytes = footprint.Of(os.Getpid()).Peak
		w.send(control.Message{Reply: control.Encode(w.reply)})
	} else if !errors.Is(err, shm.ErrAborted) {
		w.config.Failed(err)
	}
	return err == nil
}

func (w *worker) runThreads() (err error) {
	if w.program, err = w.Program.unpack(); err != nil {
		return err
	}
	stopProfile, err := profile.Start(w.Job.Profile, w.config.Worker)
	if err != nil {
		return err
	}
	if err := team.Run(w.config, w.runThread); err != nil {
		return err
	}
	// A network file system takes the last of the output, or refuses it, only now.
	if w.opened != nil {
		if err := w.opened.Close(); err != nil {
			return fmt.Errorf("cannot write %s: %w", w.Job.Output, errors.Unwrap(err))
		}
	}
	return stopProfile()
}

// runThread is the life of one thread.
func (w *worker) runThread(member *team.Thread) error {
	member.Check(topology.Pin(w.place.CPUs[member.Index]))
	member.Check(topology.Prefer(w.place.MemoryNode))
	if w.Job.Timeline != "" {
		member.StartTimeline()
	}
	t := &Thread{team: member, worker: w, job: &w.Job}
	if member.ID == 0 {
		t.rounds = newRoundLog()
		if w.ReportProgress {
			defer w.progress.start(t)()
		}
	}
	if err := t.pipeline(); err != nil {
		return err
	}
	w.reply.Marks[member.Index], w.reply.Answers[member.Index] = member.FinishTimeline(), t.answer
	w.lock.Lock()
	defer w.lock.Unlock()
	w.reply.Worker.BytesSent += int64(member.BytesSent())
	w.reply.Worker.Edges += w.reply.Worker.ThreadEdges[member.Index]
	return nil
}
