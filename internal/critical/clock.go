package critical

import (
	"math"
	"time"

	"golang.org/x/sys/unix"
)

// jobBarriers bounds the memory that all clocks of a job take together.
const jobBarriers = 1 << 23

// A Step is what one thread did from one barrier to the next.
type Step struct {
	//lint:ignore U1000 the tag makes the encoding compact
	_msgpack struct{} `msgpack:",as_array"`

	// Own is its work on the way to the barrier.
	Own time.Duration
	// Pooled is work that it took from its worker's common pools, and Longest the
	// sum of the longest piece that it took from each.
	Pooled, Longest time.Duration
	// Held is work that it did for the barrier itself, while all others were held there.
	Held time.Duration
	// Job says that the barrier is one of the whole job, and not of the worker's threads alone.
	Job bool
}

// A Trace is one thread's steps. The threads of a worker have the same barriers,
// and all workers have the same barriers of the whole job.
type Trace struct {
	Steps []Step
	// Merged says that there were too many barriers, and the last step stands for all the rest.
	Merged bool
}

// A Clock records the trace of the thread that started it.
type Clock struct {
	trace Trace
	left  int // barriers of the job that it may still record
	step  Step
	since time.Duration // the thread's CPU time when it last began to work
	// reading is what it costs to read the clock, which is no work of the program's.
	reading time.Duration

	pieces  int           // how many it has begun in the current pool
	longest time.Duration // of those
}

// Start returns a running clock for one of a job's threads.
func Start(threads int) *Clock {
	return &Clock{left: jobBarriers / threads, reading: leastReading(), since: ThreadTime()}
}

// leastReading returns the least time between two readings of a thread's clock.
func leastReading() time.Duration {
	const tries = 8
	least, last := time.Duration(math.MaxInt64), ThreadTime()
	for range tries {
		now := ThreadTime()
		least, last = min(least, now-last), now
	}
	return least
}

// Pause says that the thread begins to wait.
func (c *Clock) Pause() { c.step.Own += c.lap() }

// Resume says that it works again.
func (c *Clock) Resume() { c.since = ThreadTime() }

// EnterPool says that the thread begins to take pieces from a common pool.
func (c *Clock) EnterPool() { c.pieces, c.longest = 0, 0 }

// NextPiece says that the thread has taken a piece. Reading the clock is slow
// beside a short piece, so a thread that gets none does not read it.
func (c *Clock) NextPiece() {
	if c.pieces++; c.pieces == 1 {
		c.step.Own += c.lap()
	} else {
		c.endPiece()
	}
}

// LeavePool says that the thread's work is its own again.
func (c *Clock) LeavePool() {
	if c.pieces > 0 {
		c.endPiece()
		c.step.Longest += c.longest
	}
}

func (c *Clock) endPiece() {
	piece := c.lap()
	c.step.Pooled += piece
	c.longest = max(c.longest, piece)
}

// lap returns the time since the last lap or Resume.
func (c *Clock) lap() time.Duration {
	began := c.since
	c.since = ThreadTime()
	return max(0, c.since-began-c.reading)
}

// Hold calls work for a thread that is paused in a barrier, and holds the others there.
func (c *Clock) Hold(work func()) {
	c.Resume()
	work()
	c.step.Held += c.lap()
}

// Pass ends a step of a paused thread at a barrier.
func (c *Clock) Pass(job bool) {
	if c.trace.Merged {
		return
	}
	c.step.Job = job
	c.trace.Steps = append(c.trace.Steps, c.step)
	c.step = Step{}
	// Workers differ in their own barriers, so they must count those of the job to stop at the same one.
	if job {
		c.left--
	}
	c.trace.Merged = c.left == 0
}

// Stop returns the trace.
func (c *Clock) Stop() Trace {
	c.Pause()
	c.step.Job = true
	c.trace.Steps = append(c.trace.Steps, c.step)
	return c.trace
}

// ThreadTime returns the CPU time that the calling operating system thread has used.
func ThreadTime() time.Duration { return read(unix.CLOCK_THREAD_CPUTIME_ID) }

// ProcessTime returns the CPU time that this process has used.
func ProcessTime() time.Duration { return read(unix.CLOCK_PROCESS_CPUTIME_ID) }

func read(clock int32) time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(clock, &now) // Linux has both clocks
	return time.Duration(now.Nano())
}
