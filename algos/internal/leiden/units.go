package leiden

import (
	"math"
	"math/bits"

	"github.com/numagraph/numagraph/runtime"
)

// Units turns weights into whole numbers. Its zero value is for a graph without weights.
type Units struct {
	weighted bool
	// A weight is multiplied by 2 to the power of exponent.
	exponent int
}

// UnitsOf returns the finest units in which the total weight stays below 2^62. It is collective.
func UnitsOf(t *runtime.Thread) (Units, error) {
	lists, heaviest := t.Out(), 0.0
	first, end := lists.Offsets[0], lists.Offsets[t.Owned()]
	for e := first; e < end; e++ {
		heaviest = max(heaviest, lists.Weight(e))
	}
	heaviest = t.Max(heaviest)
	if math.IsInf(heaviest, 1) {
		return Units{}, runtime.Inputf("the weights of a repeated edge add up to more than a float64 holds: scale them down")
	}
	// A sum of floats would depend on the threads, so coarser units measure the total.
	const totalBits = 61
	_, heaviestBits := math.Frexp(heaviest)
	u, total := Units{true, totalBits - heaviestBits - bits.Len(uint(t.Edges()))}, 0
	for e := first; e < end; e++ {
		total += int(u.of(lists.Weight(e)))
	}
	u.exponent += totalBits - bits.Len(uint(t.Count(total)))
	return u, nil
}

// of rounds up, so that only a weight of zero becomes zero.
func (u Units) of(weight float64) int64 {
	if weight == 0 {
		return 0
	}
	return max(1, int64(math.Ceil(math.Ldexp(weight, u.exponent))))
}
