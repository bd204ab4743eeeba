package runtime

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/timeline"
	"github.com/numagraph/numagraph/runtime/internal/control"
)

// Outcome is what a job gives back.
type Outcome struct {
	Report Report
	// Summary is a few lines for a person.
	Summary string
	// Result is nil unless Job.Values is set.
	Result *Result

	answers [][]byte // each thread's Thread.answer
}

// launch is a job on the launcher's side.
type launch struct {
	order
	program Program
	files
	said map[string]bool // the notes and warnings so far
}

// Run runs a registered program on worker processes and waits for it. If the
// context ends first, it returns the cause. However it returns, no worker is
// left, and the job's output is either complete or untouched.
func Run(ctx context.Context, job Job, p Program) (*Outcome, error) {
	began := time.Now()
	l := &launch{order: order{Job: job}, program: p, said: map[string]bool{}}
	if err := cmp.Or(context.Cause(ctx), l.check()); err != nil {
		return nil, err
	}
	defer l.close()
	outcome, err := l.run(ctx)
	if err != nil {
		return nil, l.reword(err)
	}
	outcome.Report.Seconds.Total = time.Since(began).Seconds()
	return outcome, nil
}

func (l *launch) check() (err error) {
	if l.Program, err = pack(l.program); err != nil {
		return err
	}
	if p, ok := l.program.(validator); ok {
		if err := p.Validate(); err != nil {
			return fault.Input(err)
		}
	}
	d := l.program.Describe()
	if _, ok := l.program.(verifier); l.Job.Verify && !ok {
		return fault.Inputf("--verify: %s has no checker", d.Name)
	}
	if err := cmp.Or(l.Job.check(), l.checkRanks(d), l.Job.checkCheckpoint(d)); err != nil {
		return err
	}
	l.Job.settle(d)
	l.ReportProgress = l.Job.Progress != nil
	return nil
}

func (l *launch) run(ctx context.Context) (*Outcome, error) {
	if err := l.open(ctx, &l.Job); err != nil {
		return nil, err
	}
	encoded, peak, err := l.employ(ctx)
	if err != nil {
		return nil, err
	}
	replies := make([]reply, len(encoded))
	for i := range encoded {
		if replies[i], err = control.Decode[reply](encoded[i]); err != nil {
			return nil, err
		}
	}
	outcome := l.assemble(replies, peak)
	if err := l.examine(ctx, outcome); err != nil {
		return nil, err
	}
	if err := l.writeTimeline(replies); err != nil {
		return nil, err
	}
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	began := time.Now()
	err = l.commit()
	outcome.Report.Seconds.Write += time.Since(began).Seconds()
	return outcome, err
}

// hear passes a worker's notice on to the caller.
func (l *launch) hear(encoded []byte) {
	if n, err := control.Decode[notice](encoded); err == nil {
		l.announce(n)
	}
}

func (l *launch) announce(n notice) {
	if n.Progress != nil && l.Job.Progress != nil {
		l.Job.Progress(*n.Progress)
	}
	for _, line := range []struct {
		text   string
		listen func(string)
	}{{n.Note, l.Job.Note}, {n.Warning, l.Job.Warning}} {
		if line.text != "" && line.listen != nil && !l.said[line.text] {
			l.said[line.text] = true
			line.listen(l.input.Reword(line.text))
		}
	}
}

// reword makes an error call the input what the user calls it.
func (l *launch) reword(err error) error {
	text := l.input.Reword(err.Error())
	switch {
	case text == err.Error():
		return err
	case errors.Is(err, ErrInput):
		return fault.Input(errors.New(text))
	}
	return errors.New(text)
}

func (l *launch) assemble(replies []reply, peak int64) *Outcome {
	o := &Outcome{Report: replies[0].Report, Summary: replies[0].Summary}
	r := &o.Report
	r.Algorithm, r.Sockets, r.Threads, r.PeakMemoryBytes = l.program.Describe().Name, l.Job.Sockets, l.Job.Threads, peak
	if sorted := slices.Sorted(slices.Values(r.Trials)); len(sorted) > 0 {
		r.Seconds.Run = (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
	}
	r.Rounds = append([]Round{}, r.Rounds...) // an empty array in JSON, never null
	for _, reply := range replies {
		r.Workers, o.answers = append(r.Workers, reply.Worker), append(o.answers, reply.Answers...)
		if peak == 0 { // under MPI no process can watch the others
			r.PeakMemoryBytes += reply.Worker.PeakMemoryBytes
		}
	}
	return o
}

func (l *launch) writeTimeline(replies []reply) error {
	if l.timeline == nil {
		return nil
	}
	marks := make([][][]timeline.Mark, len(replies))
	for i, reply := range replies {
		marks[i] = reply.Marks
	}
	return timeline.Write(l.timeline, marks)
}
