package algos

import (
	"cmp"
	"errors"
	"flag"
	"math"
	"strconv"
	"strings"

	"github.com/numagraph/numagraph/internal/fault"
)

const (
	defaultDamping   = 0.85
	defaultTolerance = 1e-6
	// Rounding errors grow by 1/(1-damping); up to here those of float32 stay below 1e-5.
	safeDamping = 0.9
)

// withDefaults returns the parameters with no zero left that stands for a default.
func (p *PageRank) withDefaults() PageRank {
	full := *p
	full.Damping, full.Tolerance = cmp.Or(p.Damping, defaultDamping), cmp.Or(p.Tolerance, defaultTolerance)
	full.MaxIterations, full.Precision = cmp.Or(p.MaxIterations, 1000), cmp.Or(p.Precision, 64)
	fine := p.Iterations == 0 && full.Tolerance < defaultTolerance
	if p.Precision == 0 && !p.Weighted && len(p.Personalize) == 0 && full.Damping <= safeDamping && !fine {
		full.Precision = 32
	}
	return full
}

// Flags binds the parameters to command-line flags.
func (p *PageRank) Flags(f *flag.FlagSet) {
	full := p.withDefaults()
	p.Damping, p.Tolerance, p.MaxIterations = full.Damping, full.Tolerance, full.MaxIterations
	f.Var((*neverZero)(&p.Damping), "damping", "the probability `D` of following an edge")
	f.Var((*neverZero)(&p.Tolerance), "tolerance", "stop when a round changes the ranks by less than `T` in all")
	f.Var((*atLeastOne)(&p.MaxIterations), "max-iterations", "stop, with a warning, after `N` rounds")
	f.Var((*atLeastOne)(&p.Iterations), "iterations", "run exactly `N` rounds")
	f.Func("personalize", "teleport to these vertices only: `ID,...`", func(ids string) error {
		p.Personalize = append(p.Personalize, strings.Split(ids, ",")...)
		return nil
	})
	f.BoolVar(&p.Weighted, "weighted", p.Weighted, "follow edges in proportion to their weights")
	f.Var((*atLeastOne)(&p.Precision), "precision", "bits in a rank: `32|64` (default: 32 where that is accurate)")
}

// Validate refuses senseless parameters.
func (p *PageRank) Validate() error {
	switch {
	case !(p.Damping >= 0 && p.Damping <= 1):
		return fault.Inputf("--damping is %v, but must be from 0 to 1", p.Damping)
	case !(p.Tolerance >= 0):
		return fault.Inputf("--tolerance is %v, but must be 0 or more", p.Tolerance)
	case p.Iterations < 0 || p.MaxIterations < 0:
		return fault.Inputf("a number of iterations is %d, but must be 1 or more", min(p.Iterations, p.MaxIterations))
	case p.Precision != 0 && p.Precision != 32 && p.Precision != 64:
		return fault.Inputf("--precision is %d, but must be 32 or 64", p.Precision)
	}
	return nil
}

// neverZero is a flag for a field whose zero means the default. It takes 0 as a
// number too small to change any sum.
type neverZero float64

func (n *neverZero) String() string { return strconv.FormatFloat(float64(*n), 'g', -1, 64) }

func (n *neverZero) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("it must be a number")
	}
	*n = neverZero(cmp.Or(value, math.Ldexp(1, -200)))
	return nil
}

// atLeastOne is a flag for a count whose zero means the default.
type atLeastOne int

func (n *atLeastOne) String() string { return strconv.Itoa(int(*n)) }

func (n *atLeastOne) Set(text string) error {
	value, err := strconv.Atoi(text)
	if err != nil || value < 1 {
		return errors.New("it must be a whole number, 1 or more")
	}
	*n = atLeastOne(value)
	return nil
}
