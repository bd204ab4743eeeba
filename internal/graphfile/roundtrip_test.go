package graphfile

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/vmihailenco/msgpack/v5"
)

type testEdge struct {
	Src    int64 `parquet:"src"`
	Dst    int64 `parquet:"dst"`
	Weight int32 `parquet:"weight"`
}

// testGraph has its edges sorted, each from a smaller id to a greater, so that it can stand for either direction.
type testGraph struct {
	n     int64
	edges []testEdge
}

func randomGraph(random *rand.Rand, n int64, m int) testGraph {
	unique := map[[2]int64]bool{}
	for len(unique) < m {
		if u, v := random.Int64N(n), random.Int64N(n); u < v {
			unique[[2]int64{u, v}] = true
		}
	}
	g := testGraph{n: n}
	for _, e := range slices.SortedFunc(maps.Keys(unique), func(a, b [2]int64) int { return slices.Compare(a[:], b[:]) }) {
		g.edges = append(g.edges, testEdge{e[0], e[1], 1 + random.Int32N(99)})
	}
	return g
}

func (g testGraph) lists(bothWays bool) [][]testEdge {
	lists := make([][]testEdge, g.n)
	for _, e := range g.edges {
		if lists[e.Src] = append(lists[e.Src], e); bothWays {
			lists[e.Dst] = append(lists[e.Dst], testEdge{e.Dst, e.Src, e.Weight})
		}
	}
	return lists
}

func (g testGraph) lines(header, line string, first int64) []byte {
	out := []byte(header)
	for _, e := range g.edges {
		out = fmt.Appendf(out, line, e.Src+first, e.Dst+first, e.Weight)
	}
	return out
}

func (g testGraph) arrays(bothWays bool) (offsets []int64, targets, weights, interleaved []int32) {
	offsets = []int64{0}
	for _, list := range g.lists(bothWays) {
		for _, e := range list {
			targets, weights, interleaved = append(targets, int32(e.Dst)), append(weights, e.Weight), append(interleaved, int32(e.Dst), e.Weight)
		}
		offsets = append(offsets, int64(len(targets)))
	}
	return offsets, targets, weights, interleaved
}

func (g testGraph) metis() []byte {
	out := fmt.Appendf(nil, "%d %d 1\n", g.n, len(g.edges))
	for v, list := range g.lists(true) {
		for _, e := range list {
			out = fmt.Appendf(out, "%d %d ", e.Dst+1, e.Weight)
		}
		if out = append(out, '\n'); v%1000 == 0 {
			out = append(out, "% comment\n"...)
		}
	}
	return out
}

func (g testGraph) gap() []byte {
	offsets, targets, _, interleaved := g.arrays(true)
	return littleEndian(false, int64(len(targets)), g.n, offsets, interleaved)
}

func parquetOf[T any](rows []T, options ...parquet.WriterOption) []byte {
	var out bytes.Buffer
	if err := parquet.Write(&out, rows, options...); err != nil {
		panic(err)
	}
	return out.Bytes()
}

type encodedGraph struct {
	format  string
	first   int64
	content []byte
}

// encodings writes g in every format that has weights.
func (g testGraph) encodings() []encodedGraph {
	n, m := g.n, len(g.edges)
	offsets, targets, weights, interleaved := g.arrays(false)
	ligra := fmt.Appendf(nil, "WeightedAdjacencyGraph\n%d\n%d\n", n, m)
	for _, offset := range offsets[:n] {
		ligra = fmt.Appendln(ligra, offset)
	}
	for _, number := range slices.Concat(targets, weights) {
		ligra = fmt.Appendln(ligra, number)
	}
	var integers, floats []byte
	for _, e := range g.edges {
		integers = append(integers, littleEndian(uint32(e.Src), uint32(e.Dst), e.Weight)...)
		floats = append(floats, littleEndian(uint32(e.Src), uint32(e.Dst), float32(e.Weight))...)
	}
	return []encodedGraph{
		{"edgelist", 0, g.lines("", "%d %d %d\n", 0)},
		{"edgelist", 1e15, g.lines("source;target;weight\r\n", "%d;%d;%d,0\r\n", 1e15)},
		{"edgelist", 0, g.lines("cost\tto\tfrom\r", "%[3]d\t%[2]d\t\"%[1]d\"\r", 0)},
		{"edgelist", 0, g.lines("row,src,dst,w,note\n", "7,%d,%d,%de0,x\n", 0)},
		{"konect", 1, g.lines("% asym positive\n", "%d %d %d 1700000000\n", 1)},
		{"mtx", 1, g.lines(fmt.Sprintf("%%"+"%%MatrixMarket matrix coordinate real general\n%d %d %d\n", n, n, m), " %d  %d  %d.0\n", 1)},
		{"dimacs", 1, g.lines(fmt.Sprintf("p sp %d %d\n", n, m), "a %d %d %d\n", 1)},
		{"totem", 0, g.lines(fmt.Sprintf("#Nodes: %d\n#Edges: %d\n#Undirected\n", n, 2*m), "%d %d %d\n%[2]d %[1]d %[3]d\n", 0)},
		{"metis", 1, g.metis()},
		{"ligra", 0, ligra},
		{"bin-u32w", 0, integers},
		{"bin-f32w", 0, floats},
		{"gap", 0, g.gap()},
		{"gap", 0, littleEndian(true, int64(m), n, offsets, interleaved, offsets, interleaved)},
		{"galois", 0, littleEndian([]int64{1, 4, n, int64(m)}, offsets[1:], targets, make([]int32, m%2), weights)},
		{"parquet", 0, parquetOf(g.edges, parquet.MaxRowsPerRowGroup(5000), parquet.PageBufferSize(5000), parquet.Compression(&parquet.Snappy))},
	}
}

func (g testGraph) expect(t *testing.T, got *Graph, e encodedGraph) {
	t.Helper()
	if got.Source.Format != e.format || len(got.From) != len(g.edges) {
		t.Fatalf("%s: read %d of %d edges as %s", e.format, len(got.From), len(g.edges), got.Source.Format)
	}
	expectWarning(t, got.Source.Warnings, "")
	for i, want := range g.edges {
		if int64(got.From[i]) != want.Src+e.first || int64(got.To[i]) != want.Dst+e.first || got.Source.HasWeights() && got.Weights[i] != float64(want.Weight) {
			t.Fatalf("%s: edge %d is %s, want %v", e.format, i, edgesOf(got)[i], want)
		}
	}
}

// recut returns the copy of a source that another process would get, with its parts cut finer where the format allows.
func recut(s *Source, random *rand.Rand) *Source {
	var copied Source
	if err := msgpack.Unmarshal(must(msgpack.Marshal(s)), &copied); err != nil {
		panic(err)
	}
	if slices.Contains([]string{"metis", "ligra", "parquet"}, s.Format) {
		return &copied
	}
	unit := map[bool]int64{false: 1, true: 12}[s.Format[:3] == "bin"]
	whole := Part{Start: s.Parts[0].Start, End: s.Parts[len(s.Parts)-1].End}
	copied.Parts = nil
	for start := whole.Start; start < whole.End; {
		end := min(start+unit*(1+random.Int64N(1<<random.IntN(13))), whole.End)
		copied.Parts, start = append(copied.Parts, Part{Start: start, End: end}), end
	}
	return &copied
}

func TestEveryFormatByEveryRoute(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{400, 61}, {3000, 20001}} {
		g := randomGraph(random, int64(size[0]), size[1])
		for _, e := range g.encodings() {
			path := write(t, "g", e.content)
			pipe, done := pipeOf(zstdEncoder.EncodeAll(e.content, nil))
			for _, route := range []string{path, write(t, "g", gzipped(e.content)), pipe} {
				g.expect(t, mustRead(t, need, route), e)
			}
			done()
			g.expect(t, mustRead(t, Options{Format: e.format}, path), e)
			g.expect(t, must(recut(must(Open([]string{path}, need)), random).ReadAll()), e)
		}
	}
}

func TestFilesThatPromiseNoticeEveryCut(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, e := range randomGraph(random, 200, 900).encodings() {
		if e.format == "edgelist" || e.format == "konect" {
			continue
		}
		for range 10 {
			size := len(e.content)/3 + random.IntN(len(e.content)/2)
			if e.format[:3] == "bin" && size%12 == 0 {
				continue
			}
			g, err := ReadAll([]string{write(t, "g", e.content[:size])}, keep)
			if err == nil {
				t.Fatalf("%d bytes of %s were read as %s", size, e.format, g.Source.Format)
			}
			expectRefusal(t, err, "cut short")
		}
	}
}

func TestMetisPartsKnowTheirFirstVertex(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(5, 6)), 50000, 30000)
	padded := bytes.ReplaceAll(g.metis(), []byte("\n"), append(bytes.Repeat([]byte(" "), 170), '\r', '\n'))
	got := mustRead(t, need, write(t, "g", padded))
	if g.expect(t, got, encodedGraph{format: "metis", first: 1}); len(got.Source.Parts) < 3 {
		t.Fatalf("only %d parts", len(got.Source.Parts))
	}
}
