package runtime

import (
	"math"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Barrier waits for every thread. It is collective.
func (t *Thread) Barrier() { t.team.Barrier() }

// Count returns the sum of every thread's n. It is collective, and a barrier.
func (t *Thread) Count(n int) int { return int(t.team.Sum(uint64(n))) }

// Sum replaces each value by its sum over all threads. It is collective, and a barrier.
func (t *Thread) Sum(values ...*float64) {
	for len(values) > 0 {
		var record team.Record
		batch := values[:min(len(values), len(record))]
		for i, value := range batch {
			record[i] = math.Float64bits(*value)
		}
		record = t.team.Reduce(record, team.AddFloats)
		for i, value := range batch {
			*value = math.Float64frombits(record[i])
		}
		values = values[len(batch):]
	}
}

// Max returns the largest of every thread's value. It is collective, and a barrier.
func (t *Thread) Max(value float64) float64 {
	return math.Float64frombits(t.team.Reduce(team.Record{math.Float64bits(value)}, maxFloat)[0])
}

func maxFloat(into, from *team.Record) {
	into[0] = math.Float64bits(max(math.Float64frombits(into[0]), math.Float64frombits(from[0])))
}
