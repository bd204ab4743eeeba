package runtime

import (
	"cmp"
	"fmt"
	"time"

	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// pipeline takes a thread from the files to the results.
func (t *Thread) pipeline() error {
	d, report := t.worker.program.Describe(), t.report()
	began := time.Now()
	lap := func(seconds *float64) {
		t.Barrier()
		now := time.Now()
		*seconds, began = now.Sub(began).Seconds(), now
	}

	t.advance(Progress{Phase: PhaseRead})
	options := t.job.readerOptions(d)
	if _, ok := t.worker.program.(weightKeeper); ok {
		options.Weights = graphfile.KeepWeights
	}
	source := t.open(options)
	if t.team.ID == 0 {
		defer source.Close()
	}
	if p, ok := t.worker.program.(consumer); ok {
		return p.consume(t, source)
	}
	build := t.read(source, d)
	lap(&report.Seconds.Read)

	t.advance(Progress{Phase: PhaseBuild})
	build()
	if err := t.prepare(d); err != nil {
		return err
	}
	report.Vertices, report.Edges, report.Partition = t.Vertices(), t.Edges(), t.graph.Partition
	lap(&report.Seconds.Build)

	if err := t.runTrials(report); err != nil {
		return err
	}
	t.measureLocality()

	began = time.Now()
	t.write(d)
	lap(&report.Seconds.Write)
	return nil
}

// report returns the job's report on its first thread, and one to throw away on the others.
func (t *Thread) report() *Report {
	if t.team.ID == 0 {
		return &t.worker.reply.Report
	}
	return &Report{}
}

// prepare builds the program's views of the graph.
func (t *Thread) prepare(d Description) error {
	lists := t.graph.Out
	if lists == nil {
		lists = t.graph.In
	}
	edges := len(lists.Targets)
	t.takeFingerprint(d)
	t.buildTiles(d)
	if tiles := cmp.Or(t.tiles.in, t.tiles.out); tiles != nil {
		edges = tiles.Entries()
	}
	t.worker.reply.Worker.ThreadEdges[t.team.Index] = edges
	if d.Views&(InLists|OutLists) != 0 {
		t.directory()
	}
	if p, ok := t.worker.program.(preparer); ok {
		return p.Prepare(t)
	}
	return nil
}

func (t *Thread) runTrials(report *Report) error {
	for trial := range t.job.Trials {
		t.scratch.recycle()
		t.emitted = emitted{}
		t.advance(Progress{Phase: PhaseRun, Trial: trial + 1})
		// The clock starts between two barriers: no thread is still busy, and none has begun.
		t.Barrier()
		began := time.Now()
		if t.rounds != nil {
			t.rounds.restart()
		}
		t.Barrier()
		t.team.Enter(team.Apply)
		if err := t.worker.program.Run(t); err != nil {
			return err
		}
		t.finishTrial()
		report.Trials = append(report.Trials, time.Since(began).Seconds())
	}
	if t.rounds != nil {
		report.Iterations, report.Rounds = int(t.rounds.count.Load()), t.rounds.entries
	}
	return nil
}

// finishTrial is a barrier that also tells whether some thread met it inside
// Run, which would leave the threads out of step and the job hanging.
func (t *Thread) finishTrial() {
	const finished = 0x66696e6973686564
	all := t.team.Reduce(team.Record{finished, 1}, team.AddWords)
	if size := uint64(t.team.Size); all[0] != finished*size || all[1] != size {
		t.team.Fail(fmt.Errorf("%s returned on thread %d while another thread was in a collective call: all must make the same calls",
			t.worker.program.Describe().Name, t.Segment()))
	}
}

// measureLocality must come while the tiles and the program's state are alive.
func (t *Thread) measureLocality() {
	if t.team.Index == 0 {
		if share, known := team.LocalShare(t.worker.place.MemoryNode); known {
			t.worker.reply.Worker.LocalPageShare = &share
		}
	}
	t.team.Meet()
}

func (t *Thread) write(d Description) {
	t.team.Enter(team.Write)
	t.advance(Progress{Phase: PhaseWrite})
	w := t.worker
	to := delivery{summary: d.Summary, top: t.job.Top, format: resultfile.Format(t.job.OutputFormat), result: w.result}
	if w.openOutput != nil {
		to.output = w.openOutput(t.team)
	}
	if summary := t.deliver(to); t.team.ID == 0 {
		w.reply.Summary = summary
	}
}
