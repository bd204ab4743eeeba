package runtime

import (
	"sync"
	"time"

	"github.com/numagraph/numagraph/runtime/internal/control"
)

const progressEvery = 250 * time.Millisecond

// notice is what a worker tells the caller while the job runs. One field is set.
type notice struct {
	Progress      *Progress
	Note, Warning string
}

// Warn passes text to Job.Warning. However many threads and trials give the
// same text, the user sees it once.
func (t *Thread) Warn(text string) { t.tell(notice{Warning: text}) }

func (t *Thread) tell(n notice) { t.worker.send(control.Message{Notice: control.Encode(n)}) }

// tracker follows the progress of the job's first thread. It reports on a
// timer, so that a round neither allocates nor makes a system call for it.
type tracker struct {
	lock      sync.Mutex
	now, told Progress
	thread    *Thread // nil unless the caller listens
}

func (k *tracker) start(t *Thread) (stop func()) {
	k.thread = t
	ticker, done := time.NewTicker(progressEvery), make(chan struct{})
	go func() {
		for {
			select {
			case <-ticker.C:
				k.report()
			case <-done:
				return
			}
		}
	}()
	return func() {
		ticker.Stop()
		done <- struct{}{}
	}
}

// advance notes how far the job has come. It does nothing but on the job's first thread.
func (t *Thread) advance(now Progress) {
	k := &t.worker.progress
	if t.team.ID != 0 || k.thread == nil {
		return
	}
	k.lock.Lock()
	news := now.Phase != k.now.Phase
	k.now = now
	k.lock.Unlock()
	if news {
		k.report()
	}
}

func (k *tracker) report() {
	k.lock.Lock()
	defer k.lock.Unlock()
	if k.now.Phase == PhaseRun {
		k.now.Rounds = int(k.thread.rounds.count.Load())
	}
	if k.now != k.told {
		k.told = k.now
		k.thread.tell(notice{Progress: &k.told})
	}
}
