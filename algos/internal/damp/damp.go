package damp

import "math"

// Step holds the numbers that are the same for all vertices.
type Step struct {
	Damping, Teleported float64
	// Portable forbids the vector kernel.
	Portable bool
}

// Sums are totals over vertices: of the change in rank, and of the new ranks of
// those that have an out-edge and of those that have none.
type Sums struct{ Change, Moving, Stranded float64 }

// Apply sets rank = Damping·y + Teleported and x = rank·share.
// The other slices are at least as long as y.
func Apply[T float32 | float64](s Step, y []float64, share, rank, x []T) (sums Sums) {
	done := 0
	if !s.Portable {
		done = vector(s, y, share, rank, x, &sums)
	}
	return plain(s, y[done:], share[done:], rank[done:], x[done:], sums)
}

// plain computes in T, so that each conversion is a value's last use and happens
// in place. One into another register would wait for that register's old value.
func plain[T float32 | float64](s Step, y []float64, share, rank, x []T, total Sums) Sums {
	share, rank, x = share[:len(y)], rank[:len(y)], x[:len(y)]
	damping, teleported := T(s.Damping), T(s.Teleported)
	for i, sum := range y {
		next, part := damping*T(sum)+teleported, share[i]
		total.Change += math.Abs(float64(next - rank[i]))
		rank[i], x[i] = next, next*part
		if part > 0 {
			total.Moving += float64(next)
		} else {
			total.Stranded += float64(next)
		}
	}
	return total
}
