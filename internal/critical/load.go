package critical

import (
	"encoding/json"
	"os"
	"slices"
	"time"
)

// LoadVariable, if it is set, names a file to which the launcher writes its Load. A
// command loads only once, so the benchmark compares the loads of several.
const LoadVariable = "_NUMAGRAPH_LOAD_TRACE"

// A Load is what was measured while a job read and built its graph.
type Load struct {
	// Launcher is the CPU time that it took to start the workers.
	Launcher time.Duration
	// Background is, by worker, the CPU time that was not its threads'.
	Background []time.Duration
	// Traces is by worker and then by thread.
	Traces [][]Trace
}

// Export writes the load to the file that LoadVariable names, if it names one.
func (l *Load) Export() error {
	path := os.Getenv(LoadVariable)
	if path == "" {
		return nil
	}
	text, err := json.Marshal(l)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o666)
}

// MeasureLoads is MeasureTrials for one or more loads of the same job. The launcher's
// work and the background come before that of the threads, so they count in full.
func MeasureLoads(loads []Load) Cost {
	launcher, background := loads[0].Launcher, slices.Clone(loads[0].Background)
	var traces [][][]Trace
	for _, l := range loads {
		launcher, traces = min(launcher, l.Launcher), append(traces, l.Traces)
		for w := range background {
			background[w] = min(background[w], l.Background[w])
		}
	}
	c := MeasureTrials(traces)
	c.Work += launcher
	for _, work := range background {
		c.Work += work
	}
	c.Span += launcher + slices.Max(background)
	return c
}
