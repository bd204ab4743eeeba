package build

import "github.com/numagraph/numagraph/runtime/internal/team"

// A counter counts how often each ordinal occurs among ends. The counts are
// kept at the ordinals' homes, which add to them without atomics.
//
// Sending every end to its home costs more than counting it. So where the threads are
// few enough, each first counts in a byte of its own for every ordinal, and sends only
// the bytes, and the ordinals whose byte wrapped around. That is done only if all
// those bytes are fewer than the ends, so the work stays in proportion to the edges.
type counter struct {
	t       *team.Thread
	homes   homes
	counts  *team.Array[uint32] // of the ordinals whose home is this thread
	box     *waveBox[uint32]
	own     *team.Array[uint8] // nil if every end is sent
	wrapped []uint32
}

// newCounter returns a counter for so many ends in the whole job.
func newCounter(t *team.Thread, h homes, ends uint64) *counter {
	c := &counter{t: t, homes: h, box: newWaveBox[uint32](t, 2*waveEdges(t))}
	c.counts = team.Alloc[uint32](t, int(h.first(t.ID+1)-h.first(t.ID)))
	// The bytes must also fit in the memory that Estimate allows for each vertex.
	const fewThreads = 16
	if t.Size <= fewThreads && uint64(t.Size)*uint64(h.ordinals) <= ends {
		c.own = team.Alloc[uint8](t, int(h.ordinals))
	}
	return c
}

// add counts every stride-th of the ends. It is collective.
func (c *counter) add(ends []uint32, stride int) {
	if c.own != nil {
		c.wrapped = tally(c.own.Items, ends, stride, c.wrapped)
	} else {
		c.send(ends, stride, 1)
	}
}

// send adds an amount to the count of every stride-th of the ends, which are at most a wave's. It is collective.
func (c *counter) send(ends []uint32, stride int, amount int64) {
	room, next, h := c.box.room, c.box.next, c.homes
	for i := 0; i < len(ends); i += stride {
		next[h.of(ends[i])]++
	}
	c.box.arrange()
	for i := 0; i < len(ends); i += stride {
		at := &next[h.of(ends[i])]
		room[*at] = ends[i]
		*at++
	}
	counts, first := c.counts.Items, c.homes.first(c.t.ID)
	c.box.exchange(c.t, func(_ int, ordinals []uint32) {
		var all int64
		for _, ordinal := range ordinals {
			count := int64(counts[ordinal-first]) + amount
			counts[ordinal-first] = uint32(count)
			all |= count
		}
		c.checkFits(all)
	})
}

// checkFits takes the bitwise or of counts.
func (c *counter) checkFits(all int64) {
	if all>>32 != 0 {
		c.t.Fail(errHugeDegree)
	}
}

// finish completes the counts. It is collective.
func (c *counter) finish() {
	if c.own != nil {
		c.sendBytes()
	}
	c.box.free()
}

// sendBytes adds what the thread has counted on its own. It is collective.
func (c *counter) sendBytes() {
	for rest := c.wrapped; c.t.Any(len(rest) > 0); {
		n := min(len(rest), len(c.box.room))
		c.send(rest[:n], 1, 1<<8)
		rest = rest[n:]
	}
	// The bytes travel in pieces, so that the buffers between workers stay small.
	piece, out := max(1<<18/c.t.Size, 1<<10), make([][]uint8, c.t.Size)
	for at, longest := 0, int(c.t.Max(uint64(len(c.counts.Items)))); at < longest; at += piece {
		for home := range out {
			run := c.own.Items[c.homes.first(home):c.homes.first(home+1)]
			out[home] = run[min(at, len(run)):min(at+piece, len(run))]
		}
		team.AllToAll(c.t, out, func(_ int, bytes []uint8) {
			var all int64
			counts := c.counts.Items[at:][:len(bytes)]
			for i, amount := range bytes {
				count := int64(counts[i]) + int64(amount)
				counts[i] = uint32(count)
				all |= count
			}
			c.checkFits(all)
		})
	}
	c.own.Free()
}
