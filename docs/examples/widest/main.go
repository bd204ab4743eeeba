// Widest is a vertex program with a combine of its own. It gives each vertex the
// width of the widest path from a source: a path is as wide as its lightest edge.
package main

import (
	"flag"
	"math"

	"github.com/numagraph/numagraph/cmd"
	"github.com/numagraph/numagraph/runtime"
)

func main() { cmd.Main(&Widest{}) }

// Widest holds the parameters, which every worker gets a copy of.
type Widest struct{ Source string }

func (*Widest) Describe() runtime.Description {
	return runtime.Description{
		Name: "widest", Usage: "find the widest paths from a source",
		Views: runtime.OutLists, Weights: runtime.SummedWeight,
	}
}

func (w *Widest) Flags(f *flag.FlagSet) {
	f.StringVar(&w.Source, "source", "", "the `ID` to start from")
}

func (w *Widest) Run(t *runtime.Thread) error {
	sources, err := t.FindOwned(w.Source)
	if err != nil {
		return err
	}
	width := runtime.Scratch[float64](t, t.Owned())
	for _, v := range sources {
		width[v] = math.Inf(1)
	}
	runtime.VertexProgram[float64]{
		Rule: runtime.Rule[float64]{Identity: 0, Along: math.Min, Combine: math.Max},
		Broadcast: func(vertices []uint32, messages []float64) {
			for i, v := range vertices {
				messages[i] = width[v]
			}
		},
		Apply: func(vertices []uint32, offers []float64, active []uint32) []uint32 {
			for i, v := range vertices {
				if offers[i] > width[v] {
					width[v], active = offers[i], append(active, v)
				}
			}
			return active
		},
	}.RunFrom(t, sources)
	runtime.Emit(t, "width", width)
	return nil
}
