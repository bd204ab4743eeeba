package generate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"testing"
)

func all(g Graph) []Edge { return g.Append(nil, 0, g.Slots()) }

// near checks a count of successes against its binomial expectation, to five standard deviations.
func near(t *testing.T, what string, got, tries int, p float64) {
	t.Helper()
	if want := float64(tries) * p; math.Abs(float64(got)-want) > 5*math.Sqrt(want*(1-p)) {
		t.Errorf("%s: %d of %d, want about %.0f", what, got, tries, want)
	}
}

func TestShuffleIsAPermutation(t *testing.T) {
	for width := 1; width <= 16; width++ {
		s := newShuffle(uint64(width), width)
		seen := make([]bool, 1<<width)
		for x := range seen {
			seen[s.of(uint32(x))] = true
		}
		if i := slices.Index(seen, false); i >= 0 {
			t.Errorf("%d bits: nothing maps to %d", width, i)
		}
	}
}

func TestKroneckerLevelsFollowGraph500(t *testing.T) {
	g := Graph{Kronecker, 14, 16, 3}
	ids, original := newShuffle(g.Seed, g.Scale), make([]uint32, g.Vertices())
	for x := range original {
		original[ids.of(uint32(x))] = uint32(x)
	}
	edges := all(g)
	for level := range g.Scale {
		var counts [4]int
		for _, e := range edges {
			counts[original[e.From]>>level&1*2+original[e.To]>>level&1]++
		}
		for i, p := range []float64{0.57, 0.19, 0.19, 0.05} {
			near(t, fmt.Sprintf("level %d, quadrant %d", level, i), counts[i], len(edges), p)
		}
	}
	// Unshuffled, an id would have 24% of its bits set.
	ones := 0
	for _, e := range edges {
		ones += bits.OnesCount32(e.From)
	}
	if share := float64(ones) / float64(len(edges)*g.Scale); math.Abs(share-0.5) > 0.03 {
		t.Errorf("%.2f of the ids' bits are set", share)
	}
}

func TestUniformEndsAndWeights(t *testing.T) {
	edges := all(Graph{Uniform, 2, 1 << 15, 1})
	pairs, weights := map[[2]uint32]int{}, map[uint32]int{}
	for _, e := range edges {
		pairs[[2]uint32{e.From, e.To}]++
		weights[e.Weight()]++
	}
	for i := range uint32(16) {
		near(t, fmt.Sprint("pair ", i), pairs[[2]uint32{i / 4, i % 4}], len(edges), 1.0/16)
	}
	for w := uint32(1); w <= 255; w++ {
		near(t, fmt.Sprint("weight ", w), weights[w], len(edges), 1.0/255)
	}
	if len(weights) != 255 {
		t.Errorf("%d different weights", len(weights))
	}
}

func TestGridJoinsOnlyNeighbours(t *testing.T) {
	const side = 128
	edges := all(Graph{Grid, 14, 16, 1})
	for _, e := range edges {
		if steps := e.To/side - e.From/side + e.To%side - e.From%side; steps != 1 || e.To >= side*side {
			t.Fatalf("edge %v", e)
		}
	}
	near(t, "edges kept", len(edges), 2*side*(side-1), 0.65)
}

func TestFileDependsOnSeedAlone(t *testing.T) {
	encoding, err := NewEncoding("", "g.wel", true)
	if err != nil {
		t.Fatal(err)
	}
	for _, kind := range []Kind{Kronecker, Uniform, Grid} {
		g := Graph{kind, 16, 3, 7}
		var want bytes.Buffer
		for _, e := range all(g) {
			fmt.Fprintln(&want, e.From, e.To, e.Weight())
		}
		for _, threads := range []int{1, 2, 64} {
			var got bytes.Buffer
			edges, err := Writer{Graph: g, Encoding: encoding, Threads: threads}.Write(t.Context(), &got)
			if err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) || int(edges) != len(all(g)) {
				t.Errorf("%s on %d threads: another file (%d edges, error %v)", kind, threads, edges, err)
			}
		}
		if slices.Equal(all(g), all(Graph{kind, 16, 3, 8})) {
			t.Errorf("%s ignores the seed", kind)
		}
	}
}

func TestWriteStopsWhenCancelled(t *testing.T) {
	encoding, _ := NewEncoding("bin", "", false)
	ctx, cancel := context.WithCancel(t.Context())
	w := Writer{Graph{Kronecker, MaxScale, 16, 1}, encoding, 3, func(_, _ uint64) { cancel() }}
	if _, err := w.Write(ctx, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
