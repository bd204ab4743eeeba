// Katz is a vertex program over a semiring. It scores each vertex by the walks
// that end there, each weighing alpha to the power of its length.
package main

import (
	"flag"
	"math"

	"github.com/numagraph/numagraph/cmd"
	"github.com/numagraph/numagraph/runtime"
	"github.com/numagraph/numagraph/spmv"
)

func main() { cmd.Main(&Katz{}) }

// Katz holds the parameters, which every worker gets a copy of.
type Katz struct{ Alpha float64 }

func (*Katz) Describe() runtime.Description {
	return runtime.Description{Name: "katz", Usage: "rank the vertices by Katz centrality", Views: runtime.InTiles}
}

func (k *Katz) Flags(f *flag.FlagSet) {
	f.Float64Var(&k.Alpha, "alpha", 0.1, "the weight `A` of each step of a walk")
}

func (k *Katz) Run(t *runtime.Thread) error {
	score, change := runtime.Filled(t, t.Owned(), 1.0), 0.0
	runtime.VertexProgram[float64]{
		Semiring: spmv.PlusTimes,
		Dense:    true,
		Broadcast: func(vertices []uint32, messages []float64) {
			for i, v := range vertices {
				messages[i] = k.Alpha * score[v]
			}
		},
		Apply: func(vertices []uint32, sums []float64, active []uint32) []uint32 {
			for i, v := range vertices {
				change = max(change, math.Abs(1+sums[i]-score[v])/score[v])
				score[v] = 1 + sums[i]
			}
			return active
		},
		Stop: func(rounds int) bool {
			settled := t.Max(change) < 1e-9
			if change = 0; !settled && rounds == 1000 {
				t.Warn("katz did not converge; lower --alpha")
			}
			return settled || rounds == 1000
		},
	}.Run(t)
	runtime.Emit(t, "katz", score)
	return nil
}
