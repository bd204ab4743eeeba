package team

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/numagraph/numagraph/shm"
)

// Config describes one worker's place in the job.
type Config struct {
	Worker, Workers, Threads int
	// ColumnGroup lists the workers, this one included, that share its broadcasts.
	ColumnGroup []int
	Exchange    Exchange
	Heap        *shm.Heap
	Abort       *shm.Abort
	// Direct says that all workers share Heap.
	Direct bool
	// Lend makes receivers read a Box where it lies. It needs Direct.
	Lend bool
	// Spin says that every thread has a CPU of its own.
	Spin bool
	// OneNode says that all workers use the same NUMA node.
	OneNode bool
	// Reclaim makes a Run that went well unmap every array that is left, for a
	// process that outlives its job.
	Reclaim bool
	// Failed, if not nil, hears of a thread's failure at once, while others may still be busy.
	Failed func(error)
}

// worker is the state that the threads of one worker share.
type worker struct {
	Config
	barrier *shm.Barrier
	threads []*Thread
	records []Record // one per worker
	own     Record
	result  Record
}

// Thread is one thread's handle on the team.
type Thread struct {
	Worker, Workers int // this worker, and how many there are
	Index, Threads  int // this thread within its worker, and how many each worker has
	ID, Size        int // Worker*Threads+Index, and Workers*Threads

	worker *worker
	waiter *shm.Waiter
	lane   Lane
	post   post
	watch  watch
	routes routes
	mapped []*shm.Region // with Reclaim: all that the thread has mapped, freed or not

	combine func(into, from *Record)
	finish  func() error // finishReduce, bound once so that a reduce allocates nothing

	// What siblings read lies on cache lines of its own.
	_      [64]byte
	record Record
	offer  any
	_      [64]byte
}

// failure carries an error up a thread's stack.
type failure struct{ err error }

// Run calls body on each of the worker's threads, each locked to an operating
// system thread that ends with it. It returns the first error or panic, or
// shm.ErrAborted when only another worker failed.
func Run(c Config, body func(*Thread) error) error {
	w := &worker{
		Config:  c,
		barrier: shm.NewBarrier(shm.Bytes(make([]uint64, shm.BarrierSize/8)), c.Threads),
		records: make([]Record, c.Workers),
	}
	for index := range c.Threads {
		t := &Thread{
			Worker: c.Worker, Workers: c.Workers, Index: index, Threads: c.Threads,
			ID: c.Worker*c.Threads + index, Size: c.Workers * c.Threads,
			worker: w, waiter: shm.NewWaiter(c.Abort, c.Spin),
		}
		t.finish = t.finishReduce
		w.threads = append(w.threads, t)
	}
	var (
		running sync.WaitGroup
		lock    sync.Mutex
		first   error
	)
	for _, t := range w.threads {
		running.Go(func() {
			runtime.LockOSThread()
			if err := t.run(body); err != nil {
				if c.Failed != nil && !errors.Is(err, shm.ErrAborted) {
					c.Failed(err)
				}
				lock.Lock()
				defer lock.Unlock()
				if first == nil || errors.Is(first, shm.ErrAborted) {
					first = err
				}
				c.Abort.Raise()
			}
		})
	}
	running.Wait()
	// After a failure, unfinished transfers may still be writing to arrays.
	if first == nil {
		w.reclaim()
	}
	return first
}

func (t *Thread) run(body func(*Thread) error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause.err
		default:
			err = fmt.Errorf("panic in thread %d: %v\n%s", t.Index, cause, debug.Stack())
		}
	}()
	t.lane = t.worker.Exchange.Lane(t.Index, t.waiter)
	return body(t)
}

// Fail ends the job with err. It does not return.
func (t *Thread) Fail(err error) { panic(failure{err}) }

// Check is Fail unless err is nil.
func (t *Thread) Check(err error) {
	if err != nil {
		t.Fail(err)
	}
}

// Direct reports whether this thread can map the other workers' shared memory.
func (t *Thread) Direct() bool { return t.worker.Direct }

// Portion returns the i-th of parts near-equal pieces of [0, n).
func Portion(n, i, parts int) (lo, hi int) {
	each, extra := n/parts, n%parts
	return i*each + min(i, extra), (i+1)*each + min(i+1, extra)
}
