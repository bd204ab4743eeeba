package algos_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/numagraph/numagraph/algos"
	"github.com/numagraph/numagraph/algos/internal/algotest"
	"github.com/numagraph/numagraph/algos/internal/check"
	"github.com/numagraph/numagraph/runtime"
)

// chainOfCycles returns n cycles of three, each with an edge to the next, and
// two giant components beside them. Ids are shuffled, so most edges join two threads.
func chainOfCycles(n uint64) (edges []runtime.Edge) {
	r := algotest.Seeded(n)
	for v := range 3 * n {
		edges = append(edges, runtime.Edge{From: v, To: v/3*3 + (v+1)%3}, runtime.Edge{From: v / 3 * 3, To: v/3*3 + 3})
	}
	for _, offset := range []uint64{4 * n, 5 * n} {
		for _, e := range algotest.Random(r, n, 8*int(n)) {
			edges = append(edges, runtime.Edge{From: offset + e.From, To: offset + e.To})
		}
	}
	ids := r.Perm(6 * int(n))
	for i, e := range edges {
		edges[i] = runtime.Edge{From: uint64(ids[e.From]), To: uint64(ids[e.To])}
	}
	return edges
}

// oneWayGrid returns a square of streets that each go one way. It is deep, and has no hubs.
func oneWayGrid(side uint64) (edges []runtime.Edge) {
	r := algotest.Seeded(side)
	for v := range side * (side - 1) {
		for _, u := range []uint64{v + 1, v + side} {
			if r.IntN(2) == 0 {
				edges = append(edges, runtime.Edge{From: v, To: u})
			} else {
				edges = append(edges, runtime.Edge{From: u, To: v})
			}
		}
	}
	return edges
}

// algotest.Run verifies each answer with a serial checker.
func TestStrongComponentsAndCoresOnEveryFamily(t *testing.T) {
	t.Parallel()
	layouts, modes := algotest.Layouts("1x2 2x1 4x2"), []runtime.Mode{runtime.ModeHybrid, runtime.ModeSync}
	families := append(algotest.Families(8),
		algotest.Family{Job: runtime.Job{Edges: chainOfCycles(400)}},
		algotest.Family{Job: runtime.Job{Edges: oneWayGrid(60)}},
		algotest.Family{Job: runtime.Job{Edges: append(algotest.Path(2000), runtime.Edge{From: 1500, To: 100})}},
		algotest.Family{Job: runtime.Job{Edges: algotest.Random(algotest.Seeded(1), 3000, 3600)}})
	for i, family := range families {
		for j, layout := range layouts {
			job := layout.On(family.Job)
			job.Undirected, job.Mode = (i+j)%5 == 0, modes[(i+j)%2]
			g, err := runtime.Load(t.Context(), job)
			for _, p := range []runtime.Program{&algos.SCC{}, &algos.KCore{}} {
				if err == nil {
					_, err = g.Run(t.Context(), runtime.Job{Verify: true}, p)
				}
			}
			if err != nil {
				t.Fatalf("family %d at %v: %v", i, layout, err)
			}
			g.Close()
		}
	}
}

func TestStrongComponentsAndCoresOfRealGraphs(t *testing.T) {
	for name, want := range map[string]struct{ components, largest, greatestCore, coreSum int }{
		"cnr-2000.graph": {100977, 112023, 83, 3022174},
		"slashdot.el.gz": {10559, 71307, 55, 514876},
		"rome.wel.gz":    {0, 0, 2, 423850},
	} {
		job := algotest.Layout{Sockets: 2, Threads: 2}.On(algotest.Shared(t, name))
		job.Values = true
		g, err := runtime.Load(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		defer g.Close()
		values := func(p runtime.Program) []float64 {
			outcome, err := g.Run(t.Context(), job, p)
			if err != nil {
				t.Fatal(err)
			}
			return outcome.Result.Floats(0)
		}
		if cores := values(&algos.KCore{}); int(slices.Max(cores)) != want.greatestCore || int(floats.Sum(cores)) != want.coreSum {
			t.Errorf("%s: the core numbers go up to %v, and sum to %v", name, slices.Max(cores), floats.Sum(cores))
		}
		if want.components == 0 {
			continue
		}
		sizes, largest := map[float64]int{}, 0
		for _, label := range values(&algos.SCC{}) {
			sizes[label]++
			largest = max(largest, sizes[label])
		}
		if len(sizes) != want.components || largest != want.largest {
			t.Errorf("%s: %d strong components, the largest of %d", name, len(sizes), largest)
		}
	}
}

func TestStrongComponentAndCoreCheckersRejectWrongAnswers(t *testing.T) {
	job := algotest.Text(t, "0 1 / 1 2 / 2 0 / 2 3 / 3 4 / 4 3")
	directed, simple := algotest.Graph(t, job, runtime.Description{}), algotest.Graph(t, job, (&algos.KCore{}).Describe())
	for i, labels := range [][]int{{0, 0, 0, 3, 3}, {0, 0, 0, 0, 0}, {0, 0, 0, 3, 4}, {1, 1, 1, 3, 3}} {
		if err := check.StrongComponents(directed, labels); (err == nil) != (i == 0) {
			t.Errorf("the labels %v: %v", labels, err)
		}
	}
	for i, cores := range [][]float64{{2, 2, 2, 1, 1}, {2, 2, 2, 2, 1}, {1, 1, 1, 1, 1}} {
		if err := check.Cores(simple, cores); (err == nil) != (i == 0) {
			t.Errorf("the cores %v: %v", cores, err)
		}
	}
}
