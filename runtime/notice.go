package runtime

import "github.com/numagraph/numagraph/runtime/internal/control"

// notice is what a worker tells the caller while the job runs. One field is set.
type notice struct {
	Progress      *Progress
	Note, Warning string
}

// Warn passes text to Job.Warning. However many threads and trials give the
// same text, the user sees it once.
func (t *Thread) Warn(text string) { t.tell(notice{Warning: text}) }

func (t *Thread) tell(n notice) { t.send(control.Message{Notice: control.Encode(n)}) }

// Mode returns the job's mode, which is ModeSync where workers share no memory.
func (t *Thread) Mode() Mode { return t.job.Mode }
