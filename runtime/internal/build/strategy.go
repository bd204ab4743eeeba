package build

import (
	"math/bits"
	"slices"
)

// The values of Options.Partition.
const (
	Auto       = "auto"
	RoundRobin = "round-robin"
	Range      = "range"
	Random     = "random"
	Sorted     = "sorted"
	Hybrid     = "hybrid"
)

// The values of Options.Hubs.
const (
	HubsSpread = "spread"
	HubsFirst  = "first"
	HubsLast   = "last"
)

// classes bounds every class number.
const classes = 1024

// strategy is a partition in the terms of tiling.Deal.
type strategy struct {
	name string
	// classOf gives the order in which vertices are dealt.
	classOf func(ordinal uint32, degree uint64) int
	groups  [][]int
	// byDegree sorts each segment by falling out-degree, and not by ordinal alone.
	byDegree bool
	// serial deals in the order of seating, in place of classOf.
	serial bool
}

func (s *strategy) class(ordinal, out, in uint32) int {
	if s.serial {
		return seatClass(out, in)
	}
	return s.classOf(ordinal, uint64(out)+uint64(in))
}

func chooseStrategy(o Options, local bool, workers, threads int) strategy {
	gathered := o.Hubs == HubsFirst || o.Hubs == HubsLast
	s := strategy{name: o.Partition, groups: groupsOf(1, workers*threads)}
	if s.name == "" || s.name == Auto {
		s.name = RoundRobin
		if local && !gathered {
			s.name = Range
		}
	}
	s.byDegree = s.name != Range && s.name != Random
	switch s.name {
	case Range:
		s.classOf = func(uint32, uint64) int { return 0 }
	case Random, Hybrid:
		s.classOf = func(ordinal uint32, _ uint64) int { return scatter(ordinal) }
	case Sorted:
		s.classOf = heaviestFirst
	case RoundRobin:
		s.classOf, s.groups = heaviestFirst, groupsOf(workers*threads, workers*threads)
		if gathered {
			s.groups = groupsOf(threads, workers*threads)
		}
	}
	if o.Serial {
		s.serial, s.groups = s.byDegree, groupsOf(1, workers*threads)
	} else if o.Hubs == HubsLast {
		slices.Reverse(s.groups)
	}
	return s
}

func groupsOf(size, segments int) [][]int {
	all := make([]int, segments)
	for s := range all {
		all[s] = s
	}
	return slices.Collect(slices.Chunk(all, size))
}

// heaviestFirst numbers degrees from the largest down: exactly below 64, and in
// 32 steps per doubling above, so that degrees in one class differ by 3% at most.
func heaviestFirst(_ uint32, degree uint64) int {
	shift := max(bits.Len64(degree)-6, 0)
	return classes - 1 - (32*shift + int(degree>>shift))
}

// seatClass orders a segment by falling out-degree, with isolated vertices last.
// Prepared files load fastest while it agrees with the order that they were written in.
func seatClass(out, in uint32) int {
	if out|in == 0 {
		return classes - 1
	}
	return heaviestFirst(0, uint64(out)) - 1
}

// scatter is a class that looks random but is the same in every run.
func scatter(ordinal uint32) int {
	const golden = 0x9e3779b97f4a7c15
	mixed := (uint64(ordinal) + 1) * golden
	return int((mixed ^ mixed>>29) * golden >> 54)
}

// weightOf is a vertex's work. Edges decide it; the 1 spreads vertices that have none.
func weightOf(degree uint64) uint64 { return 16*degree + 1 }
