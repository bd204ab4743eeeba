package build

import (
	"iter"
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

// waveEdges returns how many items a thread routes between two exchanges. With few threads
// they are few enough for the buffers to stay in its cache. But an exchange costs every thread
// something for each of the others, and a short wave of sorted edges reaches only a few of
// them, which leaves the rest idle. So many threads send more at a time.
func waveEdges(t *team.Thread) int { return max(16<<10, min(512*t.Size, 64<<10), 256*t.Size) }

// wave is a range of one chunk.
type wave struct {
	Chunk
	lo, hi int
	// first starts the thread's part of the chunk.
	first int
}

func (w wave) pairs() []Pair {
	if w.Pairs == nil {
		return nil
	}
	return w.Pairs.Items[w.lo:w.hi]
}

// part returns the i-th of so many near-equal parts of the wave.
func (w wave) part(i, parts int) wave {
	lo, hi := team.Portion(w.hi-w.lo, i, parts)
	w.lo, w.hi = w.lo+lo, w.lo+hi
	return w
}

// mostMixed bounds the result of wavesMixed.
const mostMixed = 8

// wavesMixed returns how many waves are routed together, a part of each at a time. The edges
// of one wave of a local graph go to few owners. Among many threads, some would then get
// several threads' edges at once, and hold up the rest.
func wavesMixed(t *team.Thread, local bool) int {
	if !local {
		return 1
	}
	return min(max(t.Size/4, 1), mostMixed)
}

// streams returns at how many places a thread works through its edges at once. A thread's
// part of a local graph goes to one owner after another, and to as many as fewBlocks if their
// runs are long. Among many threads, some owners would get several runs at the same time.
func streams(threads int, local bool) int {
	const manyThreads = 16
	if local && threads >= manyThreads {
		return fewBlocks
	}
	return 1
}

// interleave cuts the waves into so many streams, and returns one of each in turn.
func interleave(waves []wave, streams int) []wave {
	each := (len(waves) + streams - 1) / streams
	inTurn := make([]wave, each*streams)
	for i, w := range waves {
		// A stream must not give back the edges of the one before.
		if start := waves[i/each*each]; w.Pairs == start.Pairs {
			w.first = start.lo
		}
		inTurn[i%each*streams+i/each] = w
	}
	return inTurn
}

// release gives back the thread's part of the chunk up to the wave's end, whenever that has passed a page.
func (w wave) release() {
	const pageEdges = hugePage / 8
	end := w.hi
	if end == w.Count {
		end = math.MaxInt
	}
	if w.lo/pageEdges != end/pageEdges {
		releaseWhole(w.Pairs, w.first, end)
		releaseWhole(w.Narrow, w.first, end)
		releaseWhole(w.Wide, w.first, end)
	}
}

// planWaves shares a worker's edges evenly among its threads, and pads with
// empty waves so that every thread of the job has the same number.
func planWaves(t *team.Thread, own []Chunk) []wave {
	siblings := team.Siblings(t, own)
	first, last := shareOf(t, siblings)
	var waves []wave
	for chunk := range allChunks(siblings) {
		start, end := max(first, 0), min(last, chunk.Count)
		for lo := start; lo < end; lo += waveEdges(t) {
			waves = append(waves, wave{chunk, lo, min(lo+waveEdges(t), end), start})
		}
		first, last = first-chunk.Count, last-chunk.Count
	}
	return append(waves, make([]wave, int(t.Max(uint64(len(waves))))-len(waves))...)
}

// shareOf returns the thread's range of its worker's edges. If the threads hold nearly equal
// numbers, each keeps its own, because a page that two of them share is given back late.
func shareOf(t *team.Thread, siblings [][]Chunk) (first, last int) {
	total, most := 0, 0
	for index, chunks := range siblings {
		count := 0
		for _, chunk := range chunks {
			count += chunk.Count
		}
		if index == t.Index {
			first, last = total, total+count
		}
		total, most = total+count, max(most, count)
	}
	if most*t.Threads <= total+total/16 {
		return first, last
	}
	return team.Portion(total, t.Index, t.Threads)
}

func allChunks(lists [][]Chunk) iter.Seq[Chunk] {
	return func(yield func(Chunk) bool) {
		for _, list := range lists {
			for _, chunk := range list {
				if !yield(chunk) {
					return
				}
			}
		}
	}
}
