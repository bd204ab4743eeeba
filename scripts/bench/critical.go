package main

import (
	"encoding/json"
	"fmt"
	"log"
	"slices"
	"strings"
)

var (
	criticalGraphs = []family{kronecker, web, social, streets}
	// Growth is over the first layout.
	criticalLayouts = []layout{{1, 1}, {4, 15}, {8, 32}}
)

// The algorithms are lines of a shell, in which SOURCE stands for a vertex. Those
// whose rounds are all alike run only a few of them.
var (
	quickLines = []string{
		"pagerank --iterations 5", "bfs --any-parent --source SOURCE", "sssp --source SOURCE", "cc", "bc --source SOURCE",
		"degree", "spmv", "bp --iterations 1", "cdlp --iterations 1", "scc", "kcore",
		"eigenvector --max-iterations 5", "katz --alpha 1e-6 --max-iterations 5", "hits --max-iterations 3",
	}
	// slowLines cost far more than the edges, so they get a smaller graph and fewer trials.
	slowLines = []string{
		"triangles", "lcc", "leiden", "harmonic --approximate --registers 16", "closeness --approximate --registers 16",
	}
	criticalLines = slices.Concat(quickLines, slowLines)
)

const quickTrials, slowTrials = 3, 2

// cost is in CPU seconds.
type cost struct{ Work, Span float64 }

// criticalReport is the part of a report that --critical-path adds.
type criticalReport struct {
	Path struct{ Load, Run cost } `json:"critical_path"`
}

// measureCriticalPath models the layouts of large machines from each thread's CPU time between barriers.
func (b *bench) measureCriticalPath() error {
	quick, slow := b.pickLines(quickLines), b.pickLines(slowLines)
	tables := make([]table, len(criticalLayouts)-1)
	for i, l := range criticalLayouts[1:] {
		t := &tables[i]
		*t = table{title: "The critical path at " + l.String(), labels: 1, head: []string{"growth of work, balance"}}
		t.caption = fmt.Sprintf("Growth is the work over that of %s, and balance is work / (span × threads). "+
			"Loading is from text for `pagerank`. An algorithm has %d trials; those marked * have %d, on a graph of a quarter the size.",
			criticalLayouts[0], quickTrials, slowTrials)
		t.add("loading")
		for _, line := range quick {
			t.add("`" + commandOf(line) + "`")
		}
		for _, line := range slow {
			t.add("`" + commandOf(line) + "`*")
		}
	}
	err := b.eachGraph(criticalGraphs, func(g graph) error {
		var costs [][]cost // by layout, then by line
		for _, l := range criticalLayouts {
			measured, err := b.criticalCosts(g, l, quick, slow)
			if err != nil {
				return err
			}
			costs = append(costs, measured)
		}
		for i, l := range criticalLayouts[1:] {
			t := &tables[i]
			t.head = append(t.head, g.String())
			for row, c := range costs[i+1] {
				t.rows[row] = append(t.rows[row], fmt.Sprintf("%.1f, %.2f", c.Work/costs[0][row].Work, c.Work/c.Span/float64(l.sockets*l.threads)))
			}
		}
		return nil
	})
	for _, t := range tables {
		t.print()
	}
	return err
}

func commandOf(line string) string { return strings.Fields(line)[0] }

func (b *bench) pickLines(lines []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
		return b.algorithms != nil && !slices.Contains(b.algorithms, commandOf(line))
	})
}

// criticalCosts returns the cost of loading, and then that of a trial of each line.
func (b *bench) criticalCosts(g graph, l layout, quick, slow []string) ([]cost, error) {
	log.Printf("the critical path of %s at %s", g, l)
	load, err := b.loadCost(g, l)
	if err != nil {
		return nil, err
	}
	quickCosts, err := b.trialCosts(g, l, quick, quickTrials)
	if err != nil {
		return nil, err
	}
	g.scale -= 2
	slowCosts, err := b.trialCosts(g, l, slow, slowTrials)
	return slices.Concat([]cost{load}, quickCosts, slowCosts), err
}

func (b *bench) loadCost(g graph, l layout) (cost, error) {
	in, err := b.open(g)
	if err != nil {
		return cost{}, err
	}
	defer in.close()
	if err := warm(in.textPath); err != nil {
		return cost{}, err
	}
	if err := readyMemory(); err != nil {
		return cost{}, err
	}
	report, _, err := reported[criticalReport](b, b.launch(l, "pagerank", "--iterations", "1", "--critical-path").with(in.fromText()...))
	return report.Path.Load, err
}

// trialCosts runs the lines in one shell.
func (b *bench) trialCosts(g graph, l layout, lines []string, trials int) (costs []cost, err error) {
	if len(lines) == 0 {
		return nil, nil
	}
	in, err := b.open(g)
	if err != nil {
		return nil, err
	}
	defer in.close()
	sources, err := remembered(b, in.key()+".sources", in.drawSources)
	if err != nil {
		return nil, err
	}
	weighted := *in
	weighted.weighted = true
	if weighted.textPath, err = b.textFile(weighted.graph); err != nil {
		return nil, err
	}
	shell := b.launch(l, "shell", "--json").with(weighted.fromText()...)
	for _, line := range lines {
		line = strings.ReplaceAll(line, "SOURCE", fmt.Sprint(sources[0].Vertex))
		shell.stdin += fmt.Sprintf("%s --critical-path --trials %d\n", line, trials)
	}
	done, err := shell.run()
	if err != nil {
		return nil, err
	}
	for answers := json.NewDecoder(strings.NewReader(done.output)); answers.More(); {
		var answer struct{ Report *criticalReport }
		if err := answers.Decode(&answer); err != nil {
			return nil, err
		}
		if answer.Report != nil {
			costs = append(costs, answer.Report.Path.Run)
		}
	}
	if len(costs) != len(lines) {
		return nil, fmt.Errorf("the shell reported on %d of %d lines", len(costs), len(lines))
	}
	return costs, nil
}
