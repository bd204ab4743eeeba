package team

import "time"

// Phase names what a thread is doing.
type Phase uint8

// The phases of a job. Those from Broadcast to Apply make up its rounds.
const (
	Load Phase = iota
	Broadcast
	Combine
	Apply
	Write
)

// watch is a thread's account of its own work.
type watch struct {
	phase Phase
	sent  uint64
}

// Enter says that the thread now works in the given phase.
func (t *Thread) Enter(phase Phase) { t.watch.phase = phase }

// BytesSent returns what this thread has sent to other workers in rounds.
func (t *Thread) BytesSent() uint64 { return t.watch.sent }

func (t *Thread) countSend(to, size int) {
	if t.watch.phase != Load && t.watch.phase != Write {
		t.watch.sent += uint64(size)
	}
}

// beginWait and endWait enclose every wait for another thread.
func (t *Thread) beginWait() (began time.Duration) { return 0 }

func (t *Thread) endWait(began time.Duration) {}
