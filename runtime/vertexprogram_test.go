package runtime_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/numagraph/numagraph/runtime"
	"github.com/numagraph/numagraph/spmv"
)

// ripple starts with a 1 at the vertex 0, or everywhere. A vertex passes on what
// it is told, and its result is the sum of all that it was told.
type ripple struct {
	Semiring            spmv.Semiring
	Heading             runtime.Heading
	Views               runtime.Views
	Dense, All, Float32 bool
	// OwnRule combines whole numbers by exclusive or, which no semiring does.
	OwnRule bool
}

const rippleRounds = 5

func init() { runtime.Register(&ripple{}) }

func (p *ripple) Describe() runtime.Description {
	return runtime.Description{Name: "ripple", Views: p.Views, Weights: runtime.LeastWeight, Float32: p.Float32}
}

func (p *ripple) Run(t *runtime.Thread) error {
	switch {
	case p.OwnRule:
		return runRipple(t, p, runtime.Rule[int64]{
			Combine: func(a, b int64) int64 { return a ^ b },
			Along:   func(value int64, weight float64) int64 { return value * int64(weight) },
		})
	case p.Float32:
		return runRipple(t, p, runtime.Rule[float32]{})
	}
	return runRipple(t, p, runtime.Rule[float64]{})
}

func runRipple[T runtime.Number](t *runtime.Thread, p *ripple, rule runtime.Rule[T]) error {
	last, sum := runtime.Filled(t, t.Owned(), T(1)), runtime.Scratch[float64](t, t.Owned())
	program := runtime.VertexProgram[T]{
		Semiring: p.Semiring, Rule: rule, Heading: p.Heading, Dense: p.Dense,
		Broadcast: func(vertices []uint32, messages []T) {
			for i, v := range vertices {
				messages[i] = last[v]
			}
		},
		Apply: func(vertices []uint32, combined []T, active []uint32) []uint32 {
			for i, v := range vertices {
				last[v] = T(finite(float64(combined[i])))
				sum[v] += float64(last[v])
			}
			return append(active, vertices...)
		},
		Stop: func(rounds int) bool { return rounds == rippleRounds },
	}
	sources, err := t.FindOwned("0", "0")
	if p.All {
		program.Run(t)
	} else {
		program.RunFrom(t, sources)
	}
	runtime.Emit(t, "sum", sum)
	return err
}

// finite turns an infinite identity into a value that shows in the sum.
func finite(x float64) float64 {
	if math.IsInf(x, 0) {
		return 7
	}
	return x
}

func (p *ripple) fold(sum, value, weight float64) float64 {
	switch {
	case p.OwnRule:
		return float64(int64(sum) ^ int64(value*weight))
	case p.Semiring == spmv.MinPlus:
		return min(sum, value+weight)
	case p.Semiring == spmv.MaxTimes:
		return max(sum, value*weight)
	case p.Semiring == spmv.OrAnd:
		return max(sum, min(1, math.Abs(value*weight)))
	}
	return sum + value*weight
}

// Verify can be exact, because all values are small whole numbers.
func (p *ripple) Verify(g *runtime.Graph, r *runtime.Result) error {
	views := map[runtime.Heading][]*runtime.Graph{runtime.Forward: {g}, runtime.Backward: {g.Reverse()}, runtime.Both: {g, g.Reverse()}}
	last, want, active := slices.Repeat([]float64{1}, g.Len()), make([]float64, g.Len()), slices.Repeat([]bool{p.All || p.Dense}, g.Len())
	active[0] = true
	for range rippleRounds {
		told := slices.Repeat([]float64{p.Semiring.Zero()}, g.Len())
		for _, view := range views[p.Heading] {
			for u := range g.Len() {
				targets, weights := view.Out(u)
				for i := 0; i < len(targets) && active[u]; i++ {
					told[targets[i]] = p.fold(told[targets[i]], last[u], weights[i])
				}
			}
		}
		for v, value := range told {
			if active[v] = p.Dense || value != p.Semiring.Zero(); active[v] {
				last[v] = finite(value)
				want[v] += last[v]
			}
		}
	}
	for v, got := range r.Floats(0) {
		if got != want[v] {
			return fmt.Errorf("vertex %s has %v, want %v", g.ID(v), got, want[v])
		}
	}
	return nil
}

func TestVertexProgramsAgreeWithSerialRounds(t *testing.T) {
	const lists, tiles = runtime.OutLists | runtime.InLists, runtime.InTiles | runtime.OutTiles
	programs := []ripple{
		{Heading: runtime.Forward, Views: runtime.OutLists, OwnRule: true},
		{Heading: runtime.Both, Views: lists, OwnRule: true, All: true},
		{Heading: runtime.Backward, Views: runtime.InLists, OwnRule: true, Dense: true},
		{Heading: runtime.Both, Views: lists | tiles},
		{Heading: runtime.Forward, Views: runtime.InTiles},
	}
	for _, s := range []spmv.Semiring{spmv.PlusTimes, spmv.MinPlus, spmv.MaxTimes, spmv.OrAnd} {
		programs = append(programs,
			ripple{Semiring: s, Heading: runtime.Forward, Views: runtime.OutLists | runtime.InTiles},
			ripple{Semiring: s, Heading: runtime.Backward, Views: runtime.InLists | runtime.OutTiles, All: true, Float32: true},
			ripple{Semiring: s, Heading: runtime.Forward, Views: runtime.InTiles, Dense: true, Float32: s%2 == 0})
	}
	r := rand.New(rand.NewPCG(1, 0))
	for i, p := range programs {
		job := runtime.Job{Sockets: 1 + i%4, Threads: 1 + i%3, Verify: true, Trials: 2, Reading: runtime.Reading{Vertices: 1200}}
		job.Mode = []runtime.Mode{runtime.ModeHybrid, runtime.ModeSync, runtime.ModeAsync}[r.IntN(3)]
		// The vertex 0 has few edges, so a ripple from there first pushes and later multiplies.
		for e := range 5000 {
			edge := runtime.Edge{From: r.Uint64N(1000), To: r.Uint64N(1100)}
			if e < 3 {
				edge.From = 0
			}
			job.Edges, job.Weights = append(job.Edges, edge), append(job.Weights, float64(r.IntN(4)-i%2*2+1))
		}
		if _, err := runtime.Run(t.Context(), job, &p); err != nil {
			t.Errorf("%+v at %dx%d, %s: %v", p, job.Sockets, job.Threads, job.Mode, err)
		}
	}
}
