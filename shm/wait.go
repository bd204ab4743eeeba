package shm

import "time"

const (
	// spinPolls covers the few microseconds by which running threads miss
	// each other.
	spinPolls = 128
	// yieldTime outlasts the waking of a sleeper. If it did not, two threads
	// could fall into taking turns to sleep.
	yieldTime = 200 * time.Microsecond
	// sleepTime bounds how late a sleeper notices an abort.
	sleepTime = 50 * time.Millisecond
)

// A Waiter is one thread's way of waiting for others.
type Waiter struct {
	abort *Abort
	spin  bool
}

// NewWaiter returns a waiter whose waits end when abort is raised. Spinning
// suits only a thread that has a CPU to itself.
func NewWaiter(abort *Abort, spin bool) *Waiter {
	return &Waiter{abort: abort, spin: spin}
}

// Until calls done until it reports true, or returns ErrAborted. It may sleep
// between calls, so whoever changes what done sees must then ring the bell.
// Done may do work, but must return false only when it cannot go on without
// another thread.
func (w *Waiter) Until(bell *Bell, done func() bool) error {
	if done() || w.spin && (poll(done) || yield(done)) {
		return nil
	}
	for !w.abort.Raised() {
		word := bell.arm()
		if done() {
			return nil
		}
		futexWait(bell.word, word, sleepTime)
		if done() {
			return nil
		}
	}
	return ErrAborted
}

func poll(done func() bool) bool {
	for range spinPolls {
		pause()
		if done() {
			return true
		}
	}
	return false
}

func yield(done func() bool) bool {
	for start := time.Now(); time.Since(start) < yieldTime; {
		yieldCPU()
		if done() {
			return true
		}
	}
	return false
}
