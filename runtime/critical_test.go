package runtime_test

import (
	"testing"
	"time"

	"github.com/numagraph/numagraph/internal/critical"
	"github.com/numagraph/numagraph/runtime"
)

// burner uses a known amount of CPU time, however long that takes by the clock.
type burner struct{ InTurn bool }

const burn = 10 * time.Millisecond

func init() { runtime.Register(&burner{}) }

func (*burner) Describe() runtime.Description { return runtime.Description{Name: "burner"} }

func (p *burner) Prepare(t *runtime.Thread) error { return p.Run(t) }

func (p *burner) Run(t *runtime.Thread) error {
	for turn := range t.Layout().Segments() {
		if p.InTurn && turn == t.Segment() || !p.InTurn && turn == 0 {
			spin(burn)
			time.Sleep(burn) // no work
		}
		t.Barrier()
	}
	return nil
}

func spin(cpuTime time.Duration) {
	for began := critical.ThreadTime(); critical.ThreadTime()-began < cpuTime; {
	}
}

// leastOf returns the seconds that spinning must count for. Reading the clock does not count.
func leastOf(cpuTime time.Duration) float64 { return 0.99 * cpuTime.Seconds() }

// poolBurner gives each worker a pool of one long piece and many short ones.
type poolBurner struct{}

const shortPieces, shortPiece = 25, burn / 5

func init() { runtime.Register(&poolBurner{}) }

func (*poolBurner) Describe() runtime.Description { return runtime.Description{Name: "pool-burner"} }

func (*poolBurner) Run(t *runtime.Thread) error {
	for piece := range t.Pieces(1 + shortPieces) {
		if piece == 0 {
			spin(burn)
		} else {
			spin(shortPiece)
		}
	}
	return nil
}

func TestACommonPoolCountsAsEvenlyDividedPlusItsLongestPiece(t *testing.T) {
	const workers, threads = 2, 6
	job := runtime.Job{Edges: triangle, Sockets: workers, Threads: threads, Trials: 3, CriticalPath: true}
	outcome, err := runtime.Run(t.Context(), job, &poolBurner{})
	if err != nil {
		t.Fatal(err)
	}
	pool := leastOf(burn + shortPieces*shortPiece)
	got, work, span := outcome.Report.CriticalPath.Run, workers*pool, pool/threads+leastOf(burn)
	if got.Work < work || got.Work > 1.4*work || got.Span < span || got.Span > 1.4*span {
		t.Errorf("a trial costs %+v, want the work %v and the span %v", got, work, span)
	}
}

func TestTheCriticalPathOfProgramsWhoseSpanIsKnown(t *testing.T) {
	const threads = 6
	for inTurn, turns := range map[bool]float64{false: 1, true: threads} {
		job := runtime.Job{Edges: triangle, Sockets: 2, Threads: threads / 2, Trials: 3, CriticalPath: true}
		outcome, err := runtime.Run(t.Context(), job, &burner{inTurn})
		if err != nil {
			t.Fatal(err)
		}
		got, work, span := outcome.Report.CriticalPath, threads*leastOf(burn), turns*leastOf(burn)
		if got.Run.Work < work || got.Run.Work > 1.5*work || got.Run.Span < span || got.Run.Span > 1.5*span {
			t.Errorf("in turn %v: a trial costs %+v, want the work %v and the span %v", inTurn, got.Run, work, span)
		}
		if got.Load.Work < work || got.Load.Span < span || got.Load.Span > got.Load.Work-(work-span) {
			t.Errorf("in turn %v: loading costs %+v, of which Prepare alone has the work %v and the span %v", inTurn, got.Load, work, span)
		}
	}
}
