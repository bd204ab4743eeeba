package frontier

import (
	"math"
	"math/bits"

	"github.com/numagraph/numagraph/spmv"
)

const (
	digitBits = 8
	digits    = 1 << digitBits
	tiers     = 64 / digitBits
)

// buckets holds a thread's vertices by the key of their distance, in a radix heap
// (Ahuja et al., 1990), so that its size does not depend on the range of the keys.
// An entry lies in the tier of the highest digit in which its key differs from
// base. In tier 0 each key thus has a bucket to itself.
type buckets[D spmv.Distance] struct {
	e       *Engine
	perUnit float64 // keys per unit of distance
	base    uint64  // no key is less
	slots   [tiers * digits]bucket[D]
	used    [tiers * digits / 64]uint64
	// Entries lie in chunks, which are cut from slab and return to spare.
	chunk, slabSize int
	slab            []pair[D]
	spare, detached [][]pair[D]
}

type bucket[D spmv.Distance] struct {
	last  []pair[D]
	full  [][]pair[D]
	least uint64 // of its keys
}

func newBuckets[D spmv.Distance](e *Engine, delta float64) *buckets[D] {
	_, count := e.owned()
	chunk := min(max(count/1024, 16), 512)
	return &buckets[D]{e: e, perUnit: min(1/delta, math.MaxFloat64), chunk: chunk, slabSize: chunk * min(2*chunk, 1024)}
}

// keyOf never falls as the distance rises. Where quotients are too large to count,
// their bits keep them in order.
func (b *buckets[D]) keyOf(distance float64) uint64 {
	quotient := distance * b.perUnit
	if quotient >= 1<<52 {
		return math.Float64bits(quotient)
	}
	if quotient > 0 {
		return uint64(int64(quotient))
	}
	return 0
}

func (b *buckets[D]) slot(key uint64) int {
	tier := (bits.Len64((key^b.base)|1) - 1) / digitBits
	return tier*digits + int(key>>(tier*digitBits)%digits)
}

func (b *buckets[D]) push(entries []pair[D]) {
	for _, entry := range entries {
		key := b.keyOf(float64(entry.value))
		slot := b.slot(key)
		into := &b.slots[slot]
		if len(into.last) == cap(into.last) {
			b.extend(slot)
		}
		into.last = append(into.last, entry)
		into.least = min(into.least, key)
	}
}

func (b *buckets[D]) extend(slot int) {
	into := &b.slots[slot]
	if into.last == nil {
		b.used[slot/64] |= 1 << (slot % 64)
		into.least = none
	} else {
		into.full = append(into.full, into.last)
	}
	if n := len(b.spare); n > 0 {
		into.last, b.spare = b.spare[n-1], b.spare[:n-1]
		return
	}
	if len(b.slab) == 0 {
		b.slab = take[pair[D]](b.e, Own, b.slabSize)
	}
	into.last, b.slab = b.slab[:0:b.chunk], b.slab[b.chunk:]
}

// first returns the least key, or none, and the number of entries in its bucket.
func (b *buckets[D]) first() (key uint64, size int) {
	for w, word := range &b.used {
		if word != 0 {
			in := &b.slots[64*w+bits.TrailingZeros64(word)]
			return in.least, len(in.full)*b.chunk + len(in.last)
		}
	}
	return none, 0
}

// near reports whether key has a bucket to itself.
func (b *buckets[D]) near(key uint64) bool { return key^b.base < digits }

// advance moves base up to key, below which no thread has or will get an entry.
func (b *buckets[D]) advance(key uint64) {
	slot, near := b.slot(key), b.near(key)
	b.base = key
	if !near {
		for _, chunk := range b.detach(slot) {
			b.push(chunk)
			b.recycle(chunk)
		}
	}
}

// detach empties a bucket and returns its chunks, until the next call. The caller recycles them.
func (b *buckets[D]) detach(slot int) [][]pair[D] {
	from := &b.slots[slot]
	b.detached = b.detached[:0]
	if from.last != nil {
		b.detached = append(append(b.detached, from.full...), from.last)
		from.last, from.full = nil, from.full[:0]
		b.used[slot/64] &^= 1 << (slot % 64)
	}
	return b.detached
}

func (b *buckets[D]) recycle(chunk []pair[D]) { b.spare = append(b.spare, chunk[:0]) }
