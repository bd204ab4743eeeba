package graphfile

import (
	"math"
	"testing"
)

func TestParquetFromDuckDB(t *testing.T) {
	const path = "testdata/duckdb.parquet"
	expectEdges(t, mustRead(t, need, path), "18446744073709551615>2:1.5 2>3:1 3>2:22.25")
	expectEdges(t, mustRead(t, Options{Columns: "label,hash"}, path), "a>-1 b>2 a>2")
	expectEdges(t, mustRead(t, Options{Columns: "hash,target"}, path), "-1>2 2>3 2>2")
	expectRefusal(t, refusal(Options{Columns: "day,target"}, path), `"day"|cannot be ids`)
	expectRefusal(t, refusal(Options{Columns: "src,dst"}, path), `no column "src"|source`)
	expectRefusal(t, refusal(Options{Vertices: 9}, path), "row 1|--vertices")
}

func TestParquetTypes(t *testing.T) {
	type texts struct {
		From   string  `parquet:"from,dict"`
		To     *string `parquet:"to,optional"`
		Weight float32 `parquet:"weight"`
	}
	type floats struct{ A, B float64 }
	read := func(content []byte) *Graph { return mustRead(t, need, write(t, "g", content)) }
	if g := read(parquetOf([]texts{{"10", new("9"), 0.5}})); g.Source.Names {
		t.Error("numbers stored as text became names")
	}
	expectEdges(t, read(parquetOf([]texts{{"10", new("9"), 0.5}, {"a b", new("10"), 2}})), "10>9:0.5 a b>10:2")
	expectEdges(t, read(parquetOf([]floats{{1, 2}})), "1>2")
	expectRefusal(t, refusal(need, write(t, "g", parquetOf([]texts{{"a", new("b"), 1}, {"a", nil, 1}}))), "row 2|null")
	expectRefusal(t, refusal(need, write(t, "g", parquetOf([]texts{{"a", new("b"), float32(math.NaN())}}))), "row 1|NaN")
}

func TestParquetFolderFromSpark(t *testing.T) {
	folder := t.TempDir()
	writeIn(folder, "_SUCCESS", "")
	writeIn(folder, "part-00000.snappy.parquet", parquetOf([]testEdge{}))
	writeIn(folder, "part-00001.snappy.parquet", parquetOf([]testEdge{{1, 2, 3}}))
	writeIn(folder, "part-00002.snappy.parquet", parquetOf([]testEdge{{2, 3, 4}}))
	expectEdges(t, mustRead(t, need, folder), "1>2:3 2>3:4")
}
