package runtime

import (
	"fmt"

	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/matrix"
	"github.com/numagraph/numagraph/spmv"
)

// Multiply sets y = A·x over a semiring: at each owned vertex, y combines the x
// of its neighbours with the weights of the edges between. Where there is none,
// y is the semiring's Zero. Both are by owned vertex, and may be the same slice.
//
// It needs the view InTiles or OutTiles, and T must be float32 if the program's
// Description says Float32, and otherwise float64. It is collective.
func Multiply[T float32 | float64](t *Thread, s spmv.Semiring, x []T, y []float64) {
	end := MultiplyStrips(t, Product{Semiring: s}, x, func(first int, part []float64) { copy(y[first:], part) })
	s.Clear(y[end:])
}

// Product says what MultiplyStrips computes.
type Product struct {
	Semiring spmv.Semiring
	// Tiles chooses between InTiles and OutTiles, for a program that has both.
	Tiles Views
	// SkipSinks leaves out the owned vertices from Senders() on. Over InTiles their
	// values reach no other vertex, so often only the last round needs them.
	SkipSinks bool
}

// MultiplyStrips is Multiply for a program that uses y at once. Instead of storing
// y it calls apply with one part after another, each while it is in the cache:
// y[i] belongs to the owned vertex first+i, and is apply's own during the call.
// By then all of x has been read, so apply may change it.
//
// It returns the number of owned vertices that apply was given, at least
// Senders(). The others were skipped, or have no neighbours to combine.
func MultiplyStrips[T float32 | float64](t *Thread, p Product, x []T, apply func(first int, y []float64)) int {
	built := t.tiles.in
	if p.Tiles == OutTiles || p.Tiles == 0 && built == nil {
		built = t.tiles.out
	}
	m, ok := built.(*matrix.Matrix[T])
	if !ok {
		panic(fmt.Sprintf("the program multiplies by a %T, but its Description asks for no such tiles: see Views and Float32", x))
	}
	return m.Multiply(p.Semiring, !p.SkipSinks, x[:t.Owned()], apply)
}

// Kernel returns the kernel that the job asks for, which may be spmv.Auto.
func (t *Thread) Kernel() (k spmv.Kernel) {
	if t.job.Kernel != "" {
		t.team.Check(k.Set(t.job.Kernel))
	}
	return k
}

// tiles holds the matrices that a program asked for; the others are nil.
type tiles struct{ in, out tiled }

// tiled is a matrix.Matrix of either precision.
type tiled interface{ Entries() int }

// buildTiles builds the tiles that d asks for, and gives back the lists that it
// does not. It is collective.
func (t *Thread) buildTiles(d Description) {
	g, options := t.graph, matrix.Options{Kernel: t.Kernel(), InPlace: t.job.Exchange == ZeroBox}
	tile := func(lists *build.Lists, kept Views) tiled {
		if g.Undirected {
			kept = InLists | OutLists
		}
		options.Consume = d.Views&kept == 0
		if d.Float32 {
			return matrix.Build[float32](t.team, g, lists, options)
		}
		return matrix.Build[float64](t.team, g, lists, options)
	}
	if d.Views&InTiles != 0 {
		t.tiles.in = tile(g.In, InLists)
	}
	if d.Views&OutTiles != 0 {
		if t.tiles.out = t.tiles.in; t.tiles.in == nil || !g.Undirected {
			t.tiles.out = tile(g.Out, OutLists)
		}
	}
}
