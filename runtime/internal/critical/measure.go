package critical

import (
	"slices"
	"time"
)

// Cost is the CPU time of all threads, and that on the longest chain through the barriers.
type Cost struct{ Work, Span time.Duration }

// Measure returns the cost of the traces, which are by worker and then by thread.
func Measure(workers [][]Trace) (c Cost) {
	next := make([]int, len(workers)) // each worker's next step
	for unfinished := true; unfinished; {
		unfinished = false
		var slowest time.Duration
		for w, threads := range workers {
			var chain time.Duration
			for met := false; !met && next[w] < len(threads[0].Steps); next[w]++ {
				step := measureStep(threads, next[w])
				c.Work, chain = c.Work+step.Work, chain+step.Span
				met, unfinished = threads[0].Steps[next[w]].Job, true
			}
			slowest = max(slowest, chain)
		}
		c.Span += slowest
	}
	return c
}

// measureStep is for the threads of one worker. Their pooled work counts as
// evenly divided, plus its longest piece, but for no more than all of it.
func measureStep(threads []Trace, at int) Cost {
	var own, most, held time.Duration
	for _, trace := range threads {
		s := &trace.Steps[at]
		own, most, held = own+s.Own, max(most, s.Own), held+s.Held
	}
	pooled, longest := pooledAt(threads, at)
	shared := min(pooled, pooled/time.Duration(len(threads))+longest)
	return Cost{Work: own + held + pooled, Span: most + held + shared}
}

func pooledAt(threads []Trace, at int) (pooled, longest time.Duration) {
	for _, trace := range threads {
		pooled += trace.Steps[at].Pooled
		longest = max(longest, trace.Steps[at].Longest)
	}
	return pooled, longest
}

// MeasureTrials returns the cost of one trial, from the traces of one or more.
// Interrupts and cold caches only ever add time, and the span collects the worst
// of them from every step. So where trials pass the same barriers, each thread's
// least time for a step counts. Of trials that differ, the one of least span does.
func MeasureTrials(trials [][][]Trace) Cost {
	var best Cost
	for i, trial := range trials {
		for _, earlier := range trials[:i] {
			if sameBarriers(trial, earlier) {
				keepLeast(trial, earlier)
			}
		}
		if c := Measure(trial); i == 0 || c.Span < best.Span {
			best = c
		}
	}
	return best
}

func sameBarriers(a, b [][]Trace) bool {
	return slices.EqualFunc(a, b, func(a, b []Trace) bool {
		return slices.EqualFunc(a[0].Steps, b[0].Steps, func(a, b Step) bool { return a.Job == b.Job })
	})
}

// keepLeast leaves held work alone, since that falls to other threads in each
// trial. So do the pieces of a pool, which are therefore compared by worker.
func keepLeast(into, from [][]Trace) {
	for w, threads := range into {
		for i := range threads[0].Steps {
			pooled, longest := pooledAt(threads, i)
			otherPooled, otherLongest := pooledAt(from[w], i)
			for t := range threads {
				step := &threads[t].Steps[i]
				step.Own = min(step.Own, from[w][t].Steps[i].Own)
				step.Pooled, step.Longest = 0, 0
			}
			first := &threads[0].Steps[i]
			first.Pooled, first.Longest = min(pooled, otherPooled), min(longest, otherLongest)
		}
	}
}
