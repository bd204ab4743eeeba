package algotest

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/numagraph/numagraph/runtime"
)

// Layout is a number of workers and of threads in each.
type Layout struct{ Sockets, Threads int }

func (l Layout) String() string { return fmt.Sprintf("%dx%d", l.Sockets, l.Threads) }

// On returns job with the layout l.
func (l Layout) On(job runtime.Job) runtime.Job {
	job.Sockets, job.Threads = l.Sockets, l.Threads
	return job
}

// Layouts parses a list such as "1x2 4x2".
func Layouts(list string) (layouts []Layout) {
	for _, text := range strings.Fields(list) {
		var l Layout
		if _, err := fmt.Sscanf(text, "%dx%d", &l.Sockets, &l.Threads); err != nil {
			panic(fmt.Sprintf("layout %q: %v", text, err))
		}
		layouts = append(layouts, l)
	}
	return layouts
}

// Run runs p with its values brought back and, if it has a checker, verified.
func Run(t testing.TB, job runtime.Job, p runtime.Program) *runtime.Outcome {
	t.Helper()
	_, job.Verify = p.(interface {
		Verify(*runtime.Graph, *runtime.Result) error
	})
	job.Values = true
	outcome, err := runtime.Run(t.Context(), job, p)
	if err != nil {
		t.Fatalf("%s %+v at %dx%d: %v", p.Describe().Name, p, job.Sockets, job.Threads, err)
	}
	return outcome
}

// Refused fails the test unless the job ends as bad input, with an error that holds text.
func Refused(t testing.TB, job runtime.Job, p runtime.Program, text string) {
	t.Helper()
	_, err := runtime.Run(t.Context(), job, p)
	if !errors.Is(err, runtime.ErrInput) || !strings.Contains(err.Error(), text) {
		t.Errorf("%s %+v: got error %v, want bad input with %q", p.Describe().Name, p, err, text)
	}
}

// Near fails the test unless each of got is within a relative tolerance of its want.
func Near(t testing.TB, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d values, want %d", len(got), len(want))
	}
	for i, w := range want {
		if got[i] != w && (math.IsInf(w, 0) || !(math.Abs(got[i]-w) <= tolerance*math.Abs(w))) {
			t.Fatalf("row %d: got %v, want %v", i, got[i], w)
		}
	}
}

// Value returns the first column at the vertex with the given id.
func Value(t testing.TB, r *runtime.Result, id string) float64 {
	t.Helper()
	row, found := r.Find(id)
	if !found {
		t.Fatalf("the result has no vertex %s", id)
	}
	return r.Floats(0)[row]
}

// File writes a temporary file whose lines are separated, in text, by " / ".
func File(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input.txt")
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, " / ", "\n")+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Text returns a job that reads File(t, text).
func Text(t testing.TB, text string) runtime.Job {
	t.Helper()
	return runtime.Job{Paths: []string{File(t, text)}}
}

// SharedFile returns the path of a reference file in ../shared/data beside the
// module, and skips the test if it is not there. It is for tests of package algos.
func SharedFile(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the reference data is not beside the module: %v", err)
	}
	return path
}

// Shared returns a job that reads SharedFile(t, name).
func Shared(t testing.TB, name string) runtime.Job {
	t.Helper()
	return runtime.Job{Paths: []string{SharedFile(t, name)}}
}
