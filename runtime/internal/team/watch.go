package team

import (
	"github.com/numagraph/numagraph/internal/critical"
	"github.com/numagraph/numagraph/internal/probe"
	"github.com/numagraph/numagraph/internal/timeline"
)

// Phase names what a thread is doing.
type Phase = probe.Phase

// The phases of a job. Those from Broadcast to Apply make up its rounds.
const (
	Load      = probe.Load
	Broadcast = probe.Broadcast
	Combine   = probe.Combine
	Apply     = probe.Apply
	Write     = probe.Write
)

// watch is a thread's account of its own work.
type watch struct {
	phase    Phase
	sent     uint64
	recorder *timeline.Recorder // nil unless a timeline is wanted
	clock    *critical.Clock    // nil unless the critical path is
}

// Enter says that the thread now works in the given phase.
func (t *Thread) Enter(phase Phase) {
	t.watch.phase = phase
	t.watch.record(timeline.State(phase))
}

// BytesSent returns what this thread has sent to other workers in the rounds of the current Run.
func (t *Thread) BytesSent() uint64 { return t.watch.sent }

// StartTimeline makes the thread record its phases and waits from now on.
func (t *Thread) StartTimeline() {
	t.watch.recorder = timeline.NewRecorder(t.Size)
	t.Enter(t.watch.phase)
}

// FinishTimeline stops the recording and returns it, or nil if there was none.
func (t *Thread) FinishTimeline() []timeline.Mark {
	recorder := t.watch.recorder
	if recorder == nil {
		return nil
	}
	t.watch.recorder = nil
	return recorder.Finish()
}

// StartClock makes the thread measure its work between barriers. All threads must
// start and stop their clocks between the same two.
func (t *Thread) StartClock() { t.setClock(critical.Start(t.Size)) }

// StopClock returns what has been measured.
func (t *Thread) StopClock() critical.Trace {
	defer t.setClock(nil)
	return t.watch.clock.Stop()
}

func (t *Thread) setClock(c *critical.Clock) {
	t.watch.clock = c
	if lane, ok := t.lane.(*ringLane); ok {
		lane.clock = c
	}
}

// hold runs a barrier's own work, which holds up every other thread.
func (t *Thread) hold(work func()) {
	if t.watch.clock != nil {
		t.watch.clock.Hold(work)
	} else {
		work()
	}
}

func (w *watch) record(state timeline.State) {
	if w.recorder != nil {
		w.recorder.Enter(state)
	}
}

// countSend is the one source of both the report's and the tracer's figures.
func (t *Thread) countSend(to, size int) {
	if t.watch.phase != Load && t.watch.phase != Write && size > 0 {
		t.watch.sent += uint64(size)
		probe.Sent(t.Worker, to, int(t.watch.phase), size)
	}
}

// beginWait and endWait enclose every wait for another thread.
func (t *Thread) beginWait() (interrupted Phase) {
	t.watch.record(timeline.Waiting)
	if t.watch.clock != nil {
		t.watch.clock.Pause()
	}
	probe.WaitBegins()
	return t.watch.phase
}

func (t *Thread) endWait(interrupted Phase) {
	probe.WaitEnds(t.Worker)
	if t.watch.clock != nil {
		t.watch.clock.Resume()
	}
	t.Enter(interrupted)
}
