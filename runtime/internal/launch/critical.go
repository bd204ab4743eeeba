package launch

import "github.com/numagraph/numagraph/internal/critical"

// Traces returns what the clocks measured in loading and in each trial, for an order that
// asked for it. If exact is false there were too many barriers, and the spans are too short.
func (a *Answer) Traces() (load critical.Load, trials [][][]critical.Trace, exact bool) {
	load.Traces = make([][]critical.Trace, len(a.Replies))
	trials = make([][][]critical.Trace, len(a.Replies[0].Threads[0].TrialTraces))
	for trial := range trials {
		trials[trial] = make([][]critical.Trace, len(a.Replies))
	}
	exact = true
	for worker, reply := range a.Replies {
		load.Background = append(load.Background, reply.Background)
		for _, thread := range reply.Threads {
			load.Traces[worker] = append(load.Traces[worker], thread.LoadTrace)
			exact = exact && !thread.LoadTrace.Merged
			for trial, trace := range thread.TrialTraces {
				trials[trial][worker] = append(trials[trial][worker], trace)
				exact = exact && !trace.Merged
			}
		}
	}
	return load, trials, exact
}
