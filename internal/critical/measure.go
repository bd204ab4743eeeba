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
	var own, most time.Duration
	for _, trace := range threads {
		own, most = own+trace.Steps[at].Own, max(most, trace.Steps[at].Own)
	}
	c := commonWork(threads, at)
	divided := min(c.Pooled, c.Pooled/time.Duration(len(threads))+c.Longest)
	return Cost{Work: own + c.Held + c.Pooled, Span: most + c.Held + divided}
}

// commonWork sums up the work of a step that may fall to any of a worker's threads.
func commonWork(threads []Trace, at int) (all Step) {
	for _, trace := range threads {
		s := &trace.Steps[at]
		all.Held, all.Pooled, all.Longest = all.Held+s.Held, all.Pooled+s.Pooled, max(all.Longest, s.Longest)
	}
	return all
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

// keepLeast compares common work by worker, since it falls to other threads in
// each trial, and leaves it with the first thread.
func keepLeast(into, from [][]Trace) {
	for w, threads := range into {
		for i := range threads[0].Steps {
			a, b := commonWork(threads, i), commonWork(from[w], i)
			for t := range threads {
				step := &threads[t].Steps[i]
				*step = Step{Own: min(step.Own, from[w][t].Steps[i].Own), Job: step.Job}
			}
			first := &threads[0].Steps[i]
			first.Held, first.Pooled, first.Longest = min(a.Held, b.Held), min(a.Pooled, b.Pooled), min(a.Longest, b.Longest)
		}
	}
}
