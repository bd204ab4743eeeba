package runtime

// Report holds the figures of a run. Its JSON is what --report writes.
type Report struct {
	Algorithm string `json:"algorithm"`
	Vertices  int    `json:"vertices"`
	// Edges counts stored directed entries, so an undirected edge counts twice.
	Edges   int `json:"edges"`
	Sockets int `json:"sockets"`
	Threads int `json:"threads"`
	// Partition is the strategy that was taken, never auto.
	Partition string `json:"partition"`
	// Iterations is the number of rounds of the last trial.
	Iterations int     `json:"iterations"`
	Seconds    Seconds `json:"seconds"`
	// Trials holds each trial's seconds, from setting up the program's state
	// until every vertex's result is in memory.
	Trials []float64 `json:"trials"`
	// PeakMemoryBytes is for all processes together, with shared pages counted
	// once; under MPI it is the sum of the ranks' peaks. It leaves out verification.
	PeakMemoryBytes int64          `json:"peak_memory_bytes"`
	Workers         []WorkerReport `json:"workers"`
	// Rounds are those of the last trial. Of more than 1,024, the first 512 stand
	// alone and the others are folded into at most 512 entries.
	Rounds   []Round `json:"rounds"`
	Verified bool    `json:"verified"`
}

// Seconds holds the wall time of each phase.
type Seconds struct {
	Read  float64 `json:"read"`
	Build float64 `json:"build"`
	// Run is the median of the trials.
	Run    float64 `json:"run"`
	Write  float64 `json:"write"`
	Verify float64 `json:"verify,omitempty"`
	// Total includes starting and ending the workers.
	Total float64 `json:"total"`
}

// WorkerReport holds the figures of one worker.
type WorkerReport struct {
	PID int `json:"pid"`
	// Host is set under MPI.
	Host string `json:"host,omitempty"`
	Node int    `json:"node"`
	// CPUs and ThreadEdges have one entry per thread.
	CPUs        []int `json:"cpus"`
	Edges       int   `json:"edges"`
	ThreadEdges []int `json:"thread_edges"`
	// BytesSent is what it sent to other workers in the rounds of all trials.
	BytesSent int64 `json:"bytes_sent"`
	// LocalPageShare is the part of its edges and state that the kernel says lie
	// on its node, from 0 to 1. It is nil where the kernel will not tell.
	LocalPageShare *float64 `json:"local_page_share,omitempty"`
	// PeakMemoryBytes includes the shared pages that it has touched.
	PeakMemoryBytes int64 `json:"peak_memory_bytes"`
}

// Round holds the figures of one round, or the sums over several.
type Round struct {
	// Mode is ModeSync or ModeAsync, or ModeHybrid for folded rounds that differ.
	Mode    Mode    `json:"mode"`
	Active  int     `json:"active"`
	Seconds float64 `json:"seconds"`
	// Folded is the number of rounds in the entry if that is more than one.
	Folded int `json:"folded,omitempty"`
}
