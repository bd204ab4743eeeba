package shm

import "sync/atomic"

// BarrierSize is the bytes of memory that a Barrier takes.
const BarrierSize = 2*line + BellSize

// barrierState keeps arrivals off the line that the waiting parties poll.
type barrierState struct {
	arrived    atomic.Uint32
	_          [line - 4]byte
	generation atomic.Uint32
	_          [line - 4]byte
}

// A Barrier holds threads until a fixed number have arrived, again and
// again. The threads of one process may share one Barrier value.
type Barrier struct {
	state   *barrierState
	bell    *Bell
	parties uint32
}

// NewBarrier returns the barrier in mem, which starts zeroed.
func NewBarrier(mem []byte, parties int) *Barrier {
	return &Barrier{
		state:   &View[barrierState](mem)[0],
		bell:    NewBell(mem[BarrierSize-BellSize:]),
		parties: uint32(parties),
	}
}

// Wait returns when all parties have arrived. Whatever any of them wrote
// before is then visible to all.
//
// The party that arrives last first runs last, unless it is nil, while the
// others are held. Waiting there on a barrier between processes makes a
// two-level barrier. If last fails, Wait aborts the job and returns its error.
func (b *Barrier) Wait(w *Waiter, last func() error) error {
	if w.abort.Raised() {
		return ErrAborted
	}
	// The generation cannot advance before this party has arrived.
	generation := b.state.generation.Load()
	// Pairs with the other parties' additions: the last sees all their writes.
	if b.state.arrived.Add(1) < b.parties {
		// Pairs with the store of the generation below.
		return w.Until(b.bell, func() bool { return b.state.generation.Load() != generation })
	}
	b.state.arrived.Store(0)
	if last != nil {
		if err := last(); err != nil {
			w.abort.Raise()
			return err
		}
	}
	b.state.generation.Store(generation + 1)
	b.bell.Ring()
	return nil
}
