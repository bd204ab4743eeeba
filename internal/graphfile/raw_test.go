package graphfile

import (
	"math/rand/v2"
	"testing"

	"github.com/numagraph/numagraph/internal/generate"
)

func TestGeneratedFilesAreDetected(t *testing.T) {
	for _, kind := range []generate.Kind{generate.Kronecker, generate.Uniform, generate.Grid} {
		for scale := 5; scale <= 12; scale++ {
			for seed := range uint64(3) {
				g := generate.Graph{Kind: kind, Scale: scale, EdgeFactor: 16, Seed: seed}
				var pairs, triples []uint32
				var wide []uint64
				for _, e := range g.Append(nil, 0, g.Slots()) {
					pairs = append(pairs, uint32(e.From), uint32(e.To))
					triples = append(triples, uint32(e.From), uint32(e.To), uint32(e.Weight()))
					wide = append(wide, uint64(e.From), uint64(e.To))
				}
				for want, content := range map[string][]byte{"bin": littleEndian(pairs), "bin-u32w": littleEndian(triples), "bin64": littleEndian(wide)} {
					o := need
					if want == "bin" && scale < 10 {
						o = keep // too small to prove that it has no weights
					}
					s, err := Open([]string{write(t, "g.bin", content)}, o)
					if err != nil {
						t.Errorf("%+v as %s: %v", g, want, err)
					} else if s.Format != want || len(s.Warnings) > 0 {
						t.Errorf("%+v as %s: read as %s, %q", g, want, s.Format, s.Warnings)
					}
				}
			}
		}
	}
}

func TestRawLayouts(t *testing.T) {
	var fan []uint32 // each vertex has three edges, the last to a hub: a period of six words
	for v := range uint32(300) {
		fan = append(fan, v, v+1, v, v+2, v, 0)
	}
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"one edge":             {littleEndian([]uint32{0, 1}), "bin"},
		"triangle":             {littleEndian([]uint32{1, 2, 2, 3, 3, 1}), "bin"},
		"star":                 {littleEndian([]uint32{1, 0, 2, 0, 3, 0, 4, 0}), "bin"},
		"fan":                  {littleEndian(fan), "bin"},
		"gzip's magic":         {littleEndian([]uint32{0x00088b1f, 7, 9, 0x00088b1f, 1, 2, 3, 4}), "bin"},
		"UTF-32's mark":        {littleEndian([]uint32{0xfeff, 7, 3, 2}), "bin"},
		"two weighted edges":   {littleEndian([]uint32{0, 1, 5, 1, 2, 7}), "bin-u32w"},
		"three weighted edges": {littleEndian([]uint32{0, 1, 1, 1, 2, 2, 2, 0, 1}), "bin-u32w"},
		"floats":               {littleEndian([]uint32{0, 1}, float32(0.5), []uint32{1, 2}, float32(0)), "bin-f32w"},
		"wide":                 {littleEndian([]int64{1, 0, 1, 2, 2, 0}), "bin64"},
		"wide and sparse":      {littleEndian([]int64{1e12, 1e12 + 1, 1e12 + 1, 1e12 + 2}), "bin64"},
	} {
		if got := mustRead(t, keep, write(t, "g.bin", c.content)).Source.Format; got != c.want {
			t.Errorf("%s: read as %s, want %s", name, got, c.want)
		}
	}
}

func TestRawDoubts(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	alike, noise := make([]uint32, 6000), make([]uint32, 6000)
	for i := range alike {
		alike[i], noise[i] = random.Uint32N(5000), random.Uint32()
	}
	path := write(t, "g.bin", littleEndian(alike))
	expectWarning(t, mustRead(t, Options{}, path).Source.Notes, "two uint32")
	expectRefusal(t, refusal(need, path), "--format")
	expectRefusal(t, refusal(keep, write(t, "g.bin", littleEndian(alike[3:]))), "cut short")
	expectRefusal(t, refusal(keep, write(t, "g.dat", littleEndian(noise))), "no known format")
	pipe, done := pipeOf(littleEndian(alike, alike, alike, alike[1:]))
	defer done()
	expectRefusal(t, refusal(keep, pipe), "cut short")
}
