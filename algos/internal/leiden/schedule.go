package leiden

import (
	"iter"
	"slices"

	"github.com/numagraph/numagraph/internal/splitmix"
	"github.com/numagraph/numagraph/runtime"
)

const (
	// A level is cut into so many blocks of equal work, which gives each of 60 threads several per batch.
	mostBlocks = 8192
	// With more batches fewer neighbours decide at the same moment, but there are more barriers.
	drawnBatches = 8
	// A block that ends in a hub can have many times the usual work. Such blocks are a
	// batch of their own, the first, because one would keep the threads waiting in any other.
	heavyTimesUsual = 3
	batches         = 1 + drawnBatches

	// nodeWork is what it costs to visit a node, in entries of its list.
	nodeWork = 8
	// A level of less work is done sooner by one thread than with barriers.
	leastParallelWork = 1 << 15
)

// A block is a run of nodes that one thread visits in order. Each node sees what
// the earlier ones of its block have decided, and what all earlier batches have.
type block struct{ first, end uint32 }

func (b block) size() int { return int(b.end - b.first) }

func (b block) has(v uint32) bool { return v-b.first < b.end-b.first }

// A schedule deals the blocks of a level into batches, and each batch to the
// threads. Only the first of those two affects the answer.
type schedule struct {
	t *runtime.Thread
	// serial says that every block is a batch of its own, and that the first thread takes them all.
	serial bool
	// own holds this thread's blocks of each batch.
	own [batches][]block

	// starts holds the nodes and the work before each block, and after the last.
	starts []load
	// loads has an entry for each thread, in which it tells the others what it has counted.
	loads []load
}

// A load is a number of nodes and their work.
type load struct{ nodes, work uint64 }

func (l *load) add(other load) {
	l.nodes += other.nodes
	l.work += other.work
}

func newSchedule(t *runtime.Thread) schedule {
	return schedule{t: t, starts: runtime.Shared[load](t, mostBlocks+1), loads: runtime.Shared[load](t, t.Layout().Segments())}
}

func (n node) work() uint64 {
	if n.degree == 0 {
		return 1
	}
	return uint64(n.degree) + nodeWork
}

// draw makes the schedule of a level. It is collective.
func (s *schedule) draw(nodes []node, salt uint64) {
	starts, usual := s.cut(nodes)
	s.serial = starts[len(starts)-1].work < leastParallelWork
	batchOf := func(i int) (batch int, work uint64) {
		if work = starts[i+1].work - starts[i].work; work > heavyTimesUsual*usual {
			return 0, work
		}
		return 1 + int(splitmix.Mix(salt+uint64(i))%drawnBatches), work
	}
	var totals, dealt [batches]uint64
	for i := range len(starts) - 1 {
		batch, work := batchOf(i)
		totals[batch] += work
	}
	// A thread takes the blocks whose middles lie in its share of their batch's work.
	var from, to [batches]int
	for batch, total := range totals {
		s.own[batch] = s.own[batch][:0]
		from[batch], to[batch] = portion(s.t, int(total))
		if s.serial {
			from[batch], to[batch] = 0, int(total)
		}
	}
	for i := range len(starts) - 1 {
		batch, work := batchOf(i)
		if middle := int(dealt[batch] + work/2); from[batch] <= middle && middle < to[batch] && work > 0 {
			s.own[batch] = append(s.own[batch], block{uint32(starts[i].nodes), uint32(starts[i+1].nodes)})
		}
		dealt[batch] += work
	}
}

// cut returns the starts of the blocks, and their usual work. Block i starts at the
// first node that has i times that work before it, so those after a hub are empty.
func (s *schedule) cut(nodes []node) (starts []load, usual uint64) {
	lo, hi := portion(s.t, len(nodes))
	own := load{nodes: uint64(hi - lo)}
	for _, n := range nodes[lo:hi] {
		own.work += n.work()
	}
	at, all := s.sumBefore(own)
	usual = all.work/uint64(min(mostBlocks, len(nodes)+1)) + 1
	starts = s.starts[:(all.work+usual-1)/usual+1]
	next := at.work/usual + 1
	for _, n := range nodes[lo:hi] {
		at.add(load{1, n.work()})
		for ; next*usual <= at.work; next++ {
			starts[next] = at
		}
	}
	if s.t.Segment() == 0 && all.work%usual != 0 {
		starts[len(starts)-1] = all
	}
	s.t.Barrier()
	return starts, usual
}

// sumBefore returns the sum of the loads of the lower threads, and that of all. It
// is collective and a barrier, and another barrier must follow before the next call.
func (s *schedule) sumBefore(own load) (before, all load) {
	s.loads[s.t.Segment()] = own
	s.t.Barrier()
	for thread, l := range s.loads {
		if thread == s.t.Segment() {
			before = all
		}
		all.add(l)
	}
	return before, all
}

// batches yields this thread's blocks of each batch. All threads must run the loop to
// its end, and its body calls wait between deciding and acting.
func (s *schedule) batches() iter.Seq[[]block] {
	return func(yield func([]block) bool) {
		for _, blocks := range s.own {
			switch {
			case !s.serial:
				yield(blocks)
				s.t.Barrier()
			case s.t.Segment() == 0:
				for i := range blocks {
					yield(blocks[i : i+1])
				}
			}
		}
	}
}

// wait returns once all nodes of the batch have decided.
func (s *schedule) wait() {
	if !s.serial {
		s.t.Barrier()
	}
}

// fairShare returns this thread's run of some items, given the work before each and that of all.
func fairShare(t *runtime.Thread, workBefore []int64, all uint64) (lo, hi int) {
	from, to := portion(t, int(all))
	lo, _ = slices.BinarySearch(workBefore, int64(from))
	hi, _ = slices.BinarySearch(workBefore, int64(to))
	return lo, hi
}
