package shm

import (
	"errors"
	"sync/atomic"
)

// AbortSize is the bytes of memory that an Abort takes.
const AbortSize = line

// ErrAborted ends a wait because the job has failed elsewhere.
var ErrAborted = errors.New("the job was aborted")

// An Abort is the flag that ends every wait of a job, for good.
type Abort struct{ flag *atomic.Uint32 }

// NewAbort returns the flag in mem, which starts zeroed.
func NewAbort(mem []byte) *Abort {
	return &Abort{flag: &View[atomic.Uint32](mem[:AbortSize])[0]}
}

// Raise makes all waits return ErrAborted: at once if they are awake, and
// within a twentieth of a second if they sleep.
func (a *Abort) Raise() { a.flag.Store(1) }

// Raised reports whether any process has called Raise, with whose store its
// load pairs.
func (a *Abort) Raised() bool { return a.flag.Load() != 0 }
