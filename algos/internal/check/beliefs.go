package check

import (
	"fmt"
	"math"

	"github.com/numagraph/numagraph/runtime"
)

// Field is a two-state Markov random field on an undirected graph.
type Field struct {
	Priors    []float64 // the probability of state 1, by vertex
	Homophily float64
	Weighted  bool // each edge's weight is its homophily
}

// Beliefs checks the beliefs after the given number of synchronous sum-product
// rounds from uniform messages. It works on log-odds throughout.
func Beliefs(g *runtime.Graph, f Field, rounds int, beliefs []float64) error {
	if !g.Undirected() {
		return fmt.Errorf("beliefs are defined on an undirected graph")
	}
	factors := f.factors(g)
	odds := f.logOdds(factors)
	for range rounds {
		for i, e := range factors {
			factors[i].toV, factors[i].toU = pass(e.h, odds[e.u]-e.toU), pass(e.h, odds[e.v]-e.toV)
		}
		odds = f.logOdds(factors)
	}
	want := make([]float64, len(odds))
	for v, x := range odds {
		want[v] = 1 / (1 + math.Exp(-x))
	}
	return compare(g, "belief", beliefs, want, tolerance{absolute: 1e-7})
}

// factor is an edge with the messages that it passes to its two ends.
type factor struct {
	u, v        uint32
	h, toU, toV float64
}

func (f Field) factors(g *runtime.Graph) []factor {
	var factors []factor
	for u := range g.Len() {
		neighbours, weights := g.Out(u)
		for i, v := range neighbours {
			e := factor{u: uint32(u), v: v, h: f.Homophily}
			if f.Weighted {
				e.h = weight(weights, i)
			}
			if e.u < e.v {
				factors = append(factors, e)
			}
		}
	}
	return factors
}

func (f Field) logOdds(factors []factor) []float64 {
	odds := make([]float64, len(f.Priors))
	for v, p := range f.Priors {
		odds[v] = math.Log(p / (1 - p))
	}
	for _, e := range factors {
		odds[e.u] += e.toU
		odds[e.v] += e.toV
	}
	return odds
}

// pass returns the message over an edge of homophily h from a vertex whose
// log-odds, that edge left out, are x.
func pass(h, x float64) float64 {
	return 2 * math.Atanh((2*h-1)*math.Tanh(x/2))
}
