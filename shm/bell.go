package shm

import "sync/atomic"

// BellSize is the bytes of memory that a Bell takes.
const BellSize = line

// A Bell wakes the threads that sleep on it in Waiter.Until.
type Bell struct {
	// The lowest bit says that a thread may be asleep. Adding one clears it
	// and carries into a count of rings, so a sleeper that comes late finds
	// the word changed.
	word *atomic.Uint32
}

const armed = 1

// NewBell returns the bell in mem, which starts zeroed.
func NewBell(mem []byte) *Bell {
	return &Bell{word: &View[atomic.Uint32](mem[:BellSize])[0]}
}

// Ring wakes every sleeper. Call it after the atomic store that they wait
// for. It is a single load when nobody sleeps.
func (b *Bell) Ring() {
	// Pairs with arm: either this load sees the bit, or the waiter's next
	// look sees the caller's store. Whoever wins the swap wakes for all.
	if word := b.word.Load(); word&armed != 0 && b.word.CompareAndSwap(word, word+1) {
		futexWake(b.word)
	}
}

// arm announces a sleeper, and returns the word on which it may sleep once
// it has looked at its condition again.
func (b *Bell) arm() uint32 { return b.word.Or(armed) | armed }
