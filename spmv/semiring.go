package spmv

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Semiring gives the meaning of ⊕ and ⊗ in y[u] = ⊕ᵥ A[u][v] ⊗ x[v]. An entry
// that has no weight is 1. A pointer to a Semiring is a [flag.Value].
type Semiring uint8

// The semirings that have kernels. The assembly relies on their numbers.
const (
	PlusTimes Semiring = iota // sums of products
	MinPlus                   // the least sum: shortest paths
	MaxTimes                  // the greatest product: most reliable paths
	OrAnd                     // 1 if some weight and its x are both non-zero, else 0
)

var semiringNames = []string{"plus-times", "min-plus", "max-times", "or-and"}

// String returns the name by which Set knows the semiring.
func (s Semiring) String() string { return semiringNames[s] }

// Set chooses the semiring by name.
func (s *Semiring) Set(name string) error { return choose(s, semiringNames, name) }

// Zero returns the identity of ⊕, which is the value of a row with no entries.
func (s Semiring) Zero() float64 {
	switch s {
	case MinPlus:
		return math.Inf(1)
	case MaxTimes:
		return math.Inf(-1)
	}
	return 0
}

// Clear sets all of y to Zero.
func (s Semiring) Clear(y []float64) {
	zero := s.Zero()
	if zero == 0 {
		clear(y)
		return
	}
	for i := range y {
		y[i] = zero
	}
}

func choose[E ~uint8](choice *E, names []string, name string) error {
	i := slices.Index(names, name)
	if i < 0 {
		return fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
	}
	*choice = E(i)
	return nil
}
