package algos

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/numagraph/numagraph/algos/internal/damp"
	"github.com/numagraph/numagraph/runtime"
	"github.com/numagraph/numagraph/spmv"
)

// PageRank gives each vertex the share of time that a random walk spends there.
// At each step the walk follows an out-edge with probability Damping; otherwise,
// and from a vertex with no out-edge, it teleports. Ranks sum to 1.
//
// The method is power iteration from 1/n (Page, Brin, Motwani and Winograd,
// 1999), with Graphite's computation filtering: isolated vertices are never
// visited, and when the number of rounds is fixed, sinks only in the last.
type PageRank struct {
	Damping       float64 // default 0.85
	Tolerance     float64 // on the L1 change of a round; default 1e-6
	MaxIterations int     // default 1000
	// Iterations, if set, runs exactly that many rounds.
	Iterations int
	// Personalize holds the ids to which the walk teleports; by default, all.
	Personalize []string
	// Weighted follows edges in proportion to their weights.
	Weighted bool
	// Precision is the bits in a rank, 32 or 64. The default is 32 where that is
	// sure to be accurate: without Weighted and Personalize, with a Damping of at
	// most 0.9, and with a Tolerance no finer than the default.
	Precision int
}

// Describe implements runtime.Program.
func (p *PageRank) Describe() runtime.Description {
	d := runtime.Description{Name: "pagerank", Usage: "rank the vertices by PageRank", Views: runtime.InTiles}
	d.Float32, d.Checkpoints = p.withDefaults().Precision == 32, true
	if p.Weighted {
		d.Views |= runtime.OutLists
		d.Weights, d.NoNegativeWeights = runtime.SummedWeight, "pagerank --weighted needs weights of 0 or more"
	}
	return d
}

// Run implements runtime.Program.
func (p *PageRank) Run(t *runtime.Thread) error {
	full := p.withDefaults()
	if full.Precision == 32 {
		return pageRank[float32](t, full)
	}
	return pageRank[float64](t, full)
}

// A walk is one thread's state. The vertices that a round does not visit all
// have the rank of a target or that of any other vertex, so two numbers stand for them.
type walk[T float32 | float64] struct {
	damping  float64
	portable bool // the job asks for the Go kernel
	// By owned vertex: the part of its rank that it sends along an edge of weight 1,
	// what it therefore sends, and whether teleports end there (nil: everywhere).
	rank, share, x []T
	target         []bool
	targets        float64 // in the whole graph

	atTarget, elsewhere float64
	// Sums over a round: of the change, and of the ranks with and without an out-edge.
	change, moving, stranded float64
}

func pageRank[T float32 | float64](t *runtime.Thread, p PageRank) error {
	w, err := newWalk[T](t, p)
	if err != nil {
		return err
	}
	checkpoint := w.resume(t)
	fixed, visited, rounds := p.Iterations > 0, 0, cmp.Or(p.Iterations, p.MaxIterations)
	for left := rounds - checkpoint.Steps(); left > 0; left-- {
		// rank = d·Aᵀx + (1 - d + d·stranded)·teleport
		skip := fixed && left > 1 && p.Damping <= safeDamping
		before, elsewhere := w.atTarget, w.elsewhere
		// Rounding to T gives a vertex the same rank whether or not it is visited.
		w.atTarget, w.elsewhere = float64(T((1-p.Damping+p.Damping*w.stranded)/w.targets)), 0
		w.change, w.moving, w.stranded = 0, 0, 0
		visited = runtime.MultiplyStrips(t, runtime.Product{Semiring: spmv.PlusTimes, SkipSinks: skip}, w.x, w.apply)
		targets, others := w.count(visited)
		w.change += targets*math.Abs(w.atTarget-before) + others*elsewhere
		w.stranded += targets * w.atTarget
		t.Sum(&w.change, &w.moving, &w.stranded)
		if skip {
			w.stranded = max(0, 1-w.moving)
		}
		t.EndRound(t.Vertices())
		if !fixed && w.change < p.Tolerance {
			break
		}
		if left > 1 && checkpoint.Due() {
			w.spellOut(visited)
			if err := checkpoint.Save(rounds - left + 1); err != nil {
				return err
			}
		}
	}
	if !fixed && w.change >= p.Tolerance {
		t.Warn(fmt.Sprintf("pagerank did not converge: round %d still changed the ranks by %.3g; raise --max-iterations or --tolerance", p.MaxIterations, w.change))
	}
	w.spellOut(visited)
	runtime.Emit(t, "rank", w.rank)
	return nil
}

// resume takes up the state of a checkpoint, if there is one.
func (w *walk[T]) resume(t *runtime.Thread) *runtime.Checkpoint {
	checkpoint := runtime.Resume(t, runtime.VertexState(w.rank), runtime.CommonState(&w.atTarget, &w.elsewhere, &w.stranded))
	if checkpoint.Steps() > 0 {
		for v, rank := range w.rank {
			w.x[v] = rank * w.share[v]
		}
	}
	return checkpoint
}

// spellOut stores the ranks of the owned vertices from first on, which the last round did not visit.
func (w *walk[T]) spellOut(first int) {
	for v := first; v < len(w.rank); v++ {
		w.rank[v] = T(w.teleported(v))
	}
}

// apply takes the sums y of the owned vertices from first on.
func (w *walk[T]) apply(first int, y []float64) {
	step := damp.Step{Damping: w.damping, Teleported: w.atTarget, Portable: w.portable}
	if w.target != nil {
		for i, sum := range y {
			y[i] = w.damping*sum + w.teleported(first+i)
		}
		step.Damping, step.Teleported = 1, 0
	}
	sums := damp.Apply(step, y, w.share[first:], w.rank[first:], w.x[first:])
	w.change, w.moving, w.stranded = w.change+sums.Change, w.moving+sums.Moving, w.stranded+sums.Stranded
}

// teleported returns the rank that teleports bring to an owned vertex in this round.
func (w *walk[T]) teleported(v int) float64 {
	if w.target == nil || w.target[v] {
		return w.atTarget
	}
	return 0
}

// count returns how many of the owned vertices from first on are targets, and how many are not.
func (w *walk[T]) count(first int) (targets, others float64) {
	if w.target == nil {
		return float64(len(w.rank) - first), 0
	}
	for _, is := range w.target[first:] {
		if is {
			targets++
		}
	}
	return targets, float64(len(w.rank)-first) - targets
}

// newWalk returns the state before the first round, in which every rank is 1/n.
func newWalk[T float32 | float64](t *runtime.Thread, p PageRank) (*walk[T], error) {
	n := float64(t.Vertices())
	w := &walk[T]{damping: p.Damping, portable: t.Kernel() == spmv.Go, targets: n, atTarget: 1 / n, elsewhere: 1 / n}
	w.rank, w.share, w.x = runtime.Scratch[T](t, t.Owned()), runtime.Scratch[T](t, t.Owned()), runtime.Scratch[T](t, t.Owned())
	if len(p.Personalize) > 0 {
		targets, err := t.Find(p.Personalize...)
		if err != nil {
			return nil, err
		}
		targets = slices.Compact(slices.Sorted(slices.Values(targets)))
		w.target, w.targets = runtime.Scratch[bool](t, t.Owned()), float64(len(targets))
		for _, target := range targets {
			if v := target - t.First(); v < uint32(t.Owned()) {
				w.target[v] = true
			}
		}
	}
	if err := outShares(t, p.Weighted, w.share); err != nil {
		return nil, err
	}
	sinks := len(w.rank)
	for v, share := range w.share[:t.Connected()] {
		if w.rank[v], w.x[v] = T(1/n), T(1/n)*share; share > 0 {
			sinks--
		}
	}
	w.stranded = float64(t.Count(sinks)) / n
	return w, nil
}

// outShares sets what part of its rank each owned vertex sends along an edge of weight 1.
func outShares[T float32 | float64](t *runtime.Thread, weighted bool, share []T) error {
	if !weighted {
		for v, degree := range t.OutDegrees()[:t.Senders()] {
			share[v] = T(min(degree, 1)) / T(max(degree, 1))
		}
		return nil
	}
	out, extreme := t.Out(), 0
	for v := range t.Senders() {
		total := 0.0
		for e := out.Offsets[v]; e < out.Offsets[v+1]; e++ {
			total += out.Weight(e)
		}
		if total == 0 {
			continue
		}
		// Leave room in T's range for a rank times the share.
		if share[v] = T(1 / total); math.IsInf(float64(T(max(total, 1/total))*0x1p64), 0) {
			extreme++
		}
	}
	if t.Count(extreme) > 0 {
		return runtime.Inputf("the weights of a vertex's out-edges are too large or too small in all for %T; scale them", T(0))
	}
	return nil
}
