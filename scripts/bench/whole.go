package main

import (
	"fmt"
	"os"
	"strconv"
)

// compareProcesses measures what a user waits for: from a file to the top ranks.
func (b *bench) compareProcesses() error {
	if err := b.tuneGAP(); err != nil {
		return err
	}
	in, err := b.open(graph{family: kronecker, scale: b.scale})
	if err != nil {
		return err
	}
	defer in.close()
	text, err := b.edgeFile(in.graph, ".el")
	if err != nil {
		return err
	}
	// The prepared file is not kept, since it must come from the build that is measured.
	prepared := b.temporary("graph.ngr")
	defer os.Remove(prepared)
	if _, err := b.launch(b.layouts[0], "convert", in.words[0], prepared).with(in.meaning()...).run(nil); err != nil {
		return err
	}

	t := table{title: "Whole processes", labels: 1, head: []string{"input", "GAP", "bytes per edge"}}
	t.caption = fmt.Sprintf("%d PageRank iterations on %s from start to exit, files in the page cache. Peak memory is of all "+
		"processes together, per stored edge, sampled from /proc in a run of its own.", rankIterations, in.graph)
	for _, l := range b.layouts {
		t.head = append(t.head, l.String(), "ratio", "bytes per edge")
	}
	for _, route := range []route{
		{"text edge list", []string{text, "-s"}, append([]string{text}, in.meaning()...)},
		{"raw edges, against `.sg`", []string{in.gapPath}, in.words},
		{"prepared file, against `.sg`", []string{in.gapPath}, []string{prepared}},
	} {
		row, err := b.compareRoute(route, in)
		if err != nil {
			return err
		}
		t.add(row...)
	}
	t.print()
	return nil
}

// route is a file for each program, with the flags that go with it.
type route struct {
	name      string
	gap, ours []string
}

func (b *bench) compareRoute(r route, in *input) ([]string, error) {
	runs := []invocation{b.gapCommand(fixedRanks.gap[0], r.gap[0]).with(r.gap[1:]...).with(fixedRanks.gap[1:]...).with("-n1")}
	for _, l := range b.layouts {
		runs = append(runs, b.launch(l, fixedRanks.ours...).with(r.ours...))
	}
	if _, err := b.checked(runs[1], in, in.checkRanks); err != nil {
		return nil, err
	}
	var contenders []contender
	for _, run := range runs {
		contenders = append(contenders, wholeProcess(run))
	}
	seconds, err := alternate(b.rounds, contenders...)
	if err != nil {
		return nil, err
	}
	row := []string{r.name}
	for i, run := range runs {
		peak, err := peakMemory(run)
		if err != nil {
			return nil, err
		}
		row = append(row, duration(seconds[i]))
		if i > 0 {
			row = append(row, "**"+times(seconds[0]/seconds[i])+"**")
		}
		row = append(row, perEdge(peak.together, in.edges))
	}
	return row, nil
}

// measureGrowth shows whether the cost of an edge stays the same as the graph grows.
func (b *bench) measureGrowth() error {
	t := table{title: "Growth", labels: 1, head: []string{"file", "stored edges", "load", "ns per edge", "growth", "bytes per edge", "PageRank iteration, ns per edge"}}
	t.caption = fmt.Sprintf("Reading and building undirected Kronecker graphs as %s, one run each.", b.layouts[0])
	for _, extension := range []string{".bin", ".el"} {
		smallest := 0.0
		for scale := b.scale - 2; scale <= b.scale+2; scale += 2 {
			g := graph{family: kronecker, scale: scale}
			file, err := b.edgeFile(g, extension)
			if err != nil {
				return err
			}
			// Sampling memory comes first, so that the timed run finds the file in the page cache.
			const iterations = 5
			run := b.launch(b.layouts[0], "pagerank", "--undirected", "--iterations", strconv.Itoa(iterations), file)
			peak, err := peakMemory(run)
			if err != nil {
				return err
			}
			r, err := reported[report](b, run)
			if err != nil {
				return err
			}
			load, nanos := r.Seconds.Read+r.Seconds.Build, 1e9/float64(r.Edges)
			if smallest == 0 {
				smallest = load * nanos
			}
			t.add(g.String()+extension, strconv.Itoa(r.Edges), duration(load), fmt.Sprintf("%.1f", load*nanos), times(load*nanos/smallest),
				perEdge(peak.together, r.Edges), fmt.Sprintf("%.3f", r.Seconds.Run*nanos/iterations))
		}
	}
	t.print()
	return nil
}

// measureTinyJob times the fixed cost of starting and ending workers.
func (b *bench) measureTinyJob() error {
	const runs = 21
	file, err := b.edgeFile(graph{family: kronecker, scale: 6}, ".el")
	if err != nil {
		return err
	}
	t := table{title: "A tiny job", labels: 1, head: []string{"layout", "start to exit"}}
	t.caption = fmt.Sprintf("PageRank on 1,024 edges, the median of %d runs.", runs)
	for _, l := range b.layouts {
		seconds, err := alternate(runs, wholeProcess(b.launch(l, "pagerank", file)))
		if err != nil {
			return err
		}
		t.add(l.String(), duration(seconds[0]))
	}
	t.print()
	return nil
}
