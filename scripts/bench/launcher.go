package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// layout is a number of workers and of threads in each.
type layout struct{ sockets, threads int }

func (l layout) String() string { return fmt.Sprintf("%d×%d", l.sockets, l.threads) }

func parseLayouts(text string) ([]layout, error) {
	var layouts []layout
	for word := range strings.SplitSeq(text, ",") {
		var l layout
		if _, err := fmt.Sscanf(word, "%dx%d", &l.sockets, &l.threads); err != nil || min(l.sockets, l.threads) < 1 {
			return nil, fmt.Errorf("%q is not like 2x1", word)
		}
		layouts = append(layouts, l)
		if l.sockets*l.threads != layouts[0].sockets*layouts[0].threads {
			return nil, fmt.Errorf("%s and %s differ in their number of threads", layouts[0], l)
		}
	}
	return layouts, nil
}

// widest is the layout with the most workers.
func (b *bench) widest() layout {
	return slices.MaxFunc(b.layouts, func(x, y layout) int { return x.sockets - y.sockets })
}

func (b *bench) launch(l layout, words ...string) invocation {
	return invocation{words: []string{
		b.launcher, "--quiet", "--sockets", strconv.Itoa(l.sockets), "--threads", strconv.Itoa(l.threads),
	}}.with(words...)
}

// report is the part of the launcher's report that the benchmark reads.
type report struct {
	Edges   int
	Seconds struct{ Read, Build, Run float64 }
	Workers []struct {
		ThreadEdges []int `json:"thread_edges"`
	}
}

// imbalance is by how much the busiest thread's edges exceed the mean.
func (r report) imbalance() string {
	var edges []int
	for _, w := range r.Workers {
		edges = append(edges, w.ThreadEdges...)
	}
	return fmt.Sprintf("%+.1f%%", 100*(float64(slices.Max(edges)*len(edges))/float64(r.Edges)-1))
}

// reported runs in with --report and decodes that into a T.
func reported[T any](b *bench, in invocation) (T, error) {
	var decoded T
	path := b.temporary("report.json")
	defer os.Remove(path)
	if _, err := in.with("--report", path).run(nil); err != nil {
		return decoded, err
	}
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &decoded)
	}
	return decoded, err
}

// checked runs in, and returns its time for the algorithm once the graph and the values have passed.
func (b *bench) checked(in invocation, g *input, check func(values []float64) error) (float64, error) {
	path := b.temporary("values.tsv")
	defer os.Remove(path)
	r, err := reported[report](b, in.with("-o", path))
	if err != nil {
		return 0, err
	}
	values, err := readValues(path)
	switch {
	case err != nil:
	case len(values) != g.vertices || r.Edges != g.edges:
		err = fmt.Errorf("%d vertices and %d edges, where GAP has %d and %d", len(values), r.Edges, g.vertices, g.edges)
	default:
		err = check(values)
	}
	if err != nil {
		return 0, fmt.Errorf("wrong answer from %s: %w", strings.Join(in.words, " "), err)
	}
	return r.Seconds.Run, nil
}

// readValues reads a result whose ids are 0, 1, 2 and so on.
func readValues(path string) ([]float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	values := make([]float64, 0, bytes.Count(text, []byte{'\n'}))
	for line := range bytes.Lines(text) {
		id, field, _ := bytes.Cut(bytes.TrimSpace(line), []byte{'\t'})
		vertex, idErr := strconv.Atoi(string(id))
		value, err := strconv.ParseFloat(string(field), 64)
		if idErr != nil || err != nil || vertex != len(values) {
			return nil, fmt.Errorf("line %d of the result is %q", len(values)+1, line)
		}
		values = append(values, value)
	}
	return values, nil
}
