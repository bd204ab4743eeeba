package graphfile

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

var formatCases = []struct {
	name, content string
	want          string // format, direction and vertices
	edges         string
}{
	{"g.txt", "# Directed graph (each unordered pair of nodes is saved once)\n# Nodes: 2 Edges: 1\n5\t9\r\n", "snap directed [5 9]", "5>9"},
	{"g.txt", "# Undirected graph: x\n5 9\n", "snap undirected [5 9]", "5>9"},
	{"out.g", "% sym positive\n% 2 9 9\n1 2 3 1700000000\n2 4 1 1700000001\n", "konect undirected [1 2 4]", "1>2:3 2>4:1"},
	{"out.g", "% asym unweighted\n1 2\n", "konect directed [1 2]", "1>2"},
	{"out.g", "% bip unweighted\n1 1\n2 1\n", "konect undirected [0 1 2]", "L1>R1 L2>R1"},
	{"g", "%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", "mtx undirected [1 2 3]", "2>1 3>2"},
	{"g", "%%matrixmarket MATRIX Coordinate Real General\n%\n\n 2 4 2\n  1  4  .0436\n02 1 0\n", "mtx directed [1 2 3 4]", "1>4:0.0436 2>1:0"},
	{"g", mtx + "integer skew-symmetric\n2 2 1\n2 1 3\n", "mtx directed [1 2]", "2>1:3 1>2:-3"},
	{"g", mtx + "complex hermitian\n2 2 1\n2 1 3 4\n", "mtx undirected [1 2]", "2>1"},
	{"g", mtx + "pattern general\n2 2 0\n", "mtx directed [1 2]", ""},
	{"g", "Our matrix\n" + mtx + "pattern general\n2 2 1\n1 2\n", "mtx directed [1 2]", "1>2"},
	{"g", "%%MatrixMarket matrix array real general\n2 3\n1\n2\n0\n4\n5\n0\n", "mtx directed [1 2 3]", "1>1:1 2>1:2 2>2:4 1>3:5"},
	{"g", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n", "mtx undirected [1 2]", "1>1:1 2>1:2 2>2:3"},
	{"g", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n3\n", "mtx directed [1 2 3]", "2>1:1 3>2:3 1>2:-1 2>3:-3"},
	{"g.mtx", "0 1 5\n1 2 7\n", "edgelist directed [0 1 2]", "0>1:5 1>2:7"},
	{"g.gr", "c x\np sp 3 2\nc y\na 1 1 0\nc\na 1 2 7\n", "dimacs directed [1 2 3]", "1>1:0 1>2:7"},
	{"g.gr", "a 0 4 7\n", "dimacs directed [0 4]", "0>4:7"},
	{"g.col", "p edge 3 1\ne 1 2\n", "dimacs undirected [1 2 3]", "1>2"},
	{"g.gr", string(littleEndian([]uint64{1, 4, 2, 1, 1, 1}, []uint32{1, 0, 7})), "galois directed [0 1]", "0>1:7"},
	{"g.gr", string(littleEndian([]uint64{1, 4, 2, 1, 0, 1}, []uint32{0, 0}, float32(1.5))), "galois directed [0 1]", "1>0:1.5"},
	{"g", string(littleEndian([]uint64{2, 8, 2, 1, 1, 1, 1}, 2.5)), "galois directed [0 1]", "0>1:2.5"},
	{"g", "% c\n4 2\n2\n% d\n1 4\n\n2\n", "metis undirected [1 2 3 4]", "1>2 2>4"},
	{"g", "3 1 111 2\n9 8 7 2 5\n9 8 7 1 5\n9 8 7\n", "metis undirected [1 2 3]", "1>2:5"},
	{"g", "4 1\n2\n1\n", "metis undirected [1 2 3 4]", "1>2"},
	{"g.graph", "3 3\n2 3\n1 3\n1 2\n", "metis undirected [1 2 3]", "1>2 1>3 2>3"},
	{"g.el", "3 3\n2 3\n1 3\n1 2\n", "edgelist directed [1 2 3]", "3>3 2>3 1>3 1>2"},
	{"g.graph", "1 2\n2 3\n3 1\n", "edgelist directed [1 2 3]", "1>2 2>3 3>1"},
	{"g", "AdjacencyGraph 3 2 0 0 2 2 0\n", "ligra directed [0 1 2]", "1>2 1>0"},
	{"g", "#Nodes: 3 Y\n#Edges: 2\n#Undirected\n0 7\n1 7\n2 7\n0 1 4\n1 0 4\n", "totem undirected [0 1 2]", "0>1:4"},
}

func TestFormats(t *testing.T) {
	for _, c := range formatCases {
		t.Run(c.want, func(t *testing.T) {
			g := mustRead(t, keep, write(t, c.name, c.content))
			direction := map[bool]string{false: "directed", true: "undirected"}[g.Source.Undirected]
			if got := fmt.Sprint(g.Source.Format, " ", direction, " ", g.Vertices); got != c.want {
				t.Fatalf("read as %s", got)
			}
			expectEdges(t, g, c.edges)
		})
	}
}

func TestDoubtsAreWarnedOf(t *testing.T) {
	for content, want := range map[string]string{
		"3 3\n2 3\n1 3\n1 2\n":            "--format metis",
		"# Nodes: 3 Edges: 5\n0 1\n1 2\n": "cut short",
	} {
		expectWarning(t, mustRead(t, keep, write(t, "g", content)).Source.Warnings, want)
	}
}

func TestLDBCReadsTheFilesBesideTheEdges(t *testing.T) {
	folder := t.TempDir()
	edges := writeIn(folder, "g.e", "1 2 0.5\n")
	writeIn(folder, "g.v", "1\n2\n9\n")
	writeIn(folder, "g.properties", "graph.g.meta.vertices = 3\ngraph.g.meta.edges = 1\ngraph.g.directed = false\n")
	for _, path := range []string{edges, folder} {
		g := mustRead(t, keep, path)
		if expectEdges(t, g, "1>2:0.5"); !g.Source.Undirected || !g.Source.Listed || fmt.Sprint(g.Vertices) != "[1 2 9]" {
			t.Fatalf("%+v with vertices %v", g.Source.Shape, g.Vertices)
		}
	}
	writeIn(folder, "g.v", "1\n3\n9\n")
	expectRefusal(t, refusal(keep, edges), ".v file lacks")
	writeIn(folder, "g.v", "1\n2\n")
	expectRefusal(t, refusal(keep, edges), "cut short|3 vertices")
	writeIn(folder, "g.v", "1\n2\nx\n")
	expectRefusal(t, refusal(keep, edges), "g.v|line 3")
}

func TestPreparedFileIsOnlyRecognised(t *testing.T) {
	path := write(t, "g", "\x89NGR\r\n\x1a\n\x01\x00")
	s := must(Open([]string{path}, keep))
	if s.Format != Prepared || s.Path != must(filepath.EvalSymlinks(path)) || len(s.Parts) != 0 {
		t.Fatalf("%+v", s)
	}
}

func TestPublishedFiles(t *testing.T) {
	const folder = "../../../shared/data"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the published graphs are not in", folder)
	}
	for name, want := range map[string]string{
		"rmat10_1024.bin":           "bin, 887 vertices, 16384 edges, undirected false, weighted false",
		"rmat10_1024_w.bin":         "bin-u32w, 887 vertices, 16384 edges, undirected false, weighted true",
		"wiki-Vote.txt":             "snap, 7115 vertices, 103689 edges, undirected false, weighted false",
		"astro-ph.graph":            "metis, 16706 vertices, 121251 edges, undirected true, weighted false",
		"bremen_time.gr":            "dimacs, 40461 vertices, 86475 edges, undirected false, weighted true",
		"ldbc/example-directed.e":   "ldbc, 10 vertices, 17 edges, undirected false, weighted true",
		"ldbc/example-undirected.e": "ldbc, 9 vertices, 12 edges, undirected true, weighted true",
	} {
		paths := []string{filepath.Join(folder, name)}
		if filepath.Ext(name) != ".e" { // without its name, a file has only its content to go by
			pipe, done := pipeOf(must(os.ReadFile(paths[0])))
			defer done()
			paths = append(paths, pipe)
		}
		for _, path := range paths {
			g := mustRead(t, keep, path)
			s := g.Source
			if got := fmt.Sprintf("%s, %d vertices, %d edges, undirected %v, weighted %v", s.Format, len(g.Vertices), len(g.From), s.Undirected, s.Weighted); got != want {
				t.Errorf("%s as %s: %s", name, path, got)
			}
			expectWarning(t, s.Warnings, "")
		}
	}
}
