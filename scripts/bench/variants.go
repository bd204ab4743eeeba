package main

import (
	"fmt"
	"slices"

	"golang.org/x/sys/cpu"
)

// rankMatch sets up checked runs of the fixed PageRank iterations. The caller closes its input.
func (b *bench) rankMatch(f family) (*match, error) {
	in, err := b.open(graph{family: f, scale: b.scale})
	return &match{bench: b, kernel: fixedRanks, input: in}, err
}

// aloneTurn is ourTurn for a PageRank match that GAP takes no part in.
func (m *match) aloneTurn(launcher invocation) contender {
	return func(int) (float64, error) {
		return m.bench.checked(launcher.with(m.kernel.ours...).with(m.input.words...), m.input, m.input.checkRanks)
	}
}

// comparePaths times the kernels that CPUs with fewer instructions get.
func (b *bench) comparePaths() error {
	if err := b.tuneGAP(); err != nil {
		return err
	}
	paths := []string{"go"}
	if cpu.X86.HasAVX2 {
		paths = append(paths, "scalar", "avx2")
	}
	if cpu.X86.HasAVX512 {
		paths = append(paths, "avx512")
	}
	t := table{title: "Kernel paths", labels: 1, head: []string{"graph", "GAP"}}
	t.caption = fmt.Sprintf("%d PageRank iterations as %s, with `--kernel`.", rankIterations, b.layouts[0])
	for _, path := range paths {
		t.head = append(t.head, path, "ratio")
	}
	for _, f := range families {
		if f.directed || !slices.Contains(b.graphs, f.String()) {
			continue
		}
		m, err := b.rankMatch(f)
		if err != nil {
			return err
		}
		contenders := []contender{m.gapTurn}
		for _, path := range paths {
			contenders = append(contenders, m.ourTurn(b.launch(b.layouts[0], "--kernel", path)))
		}
		seconds, err := alternate(b.rounds, contenders...)
		m.input.close()
		if err != nil {
			return err
		}
		t.add(ratioRow(seconds, m.input.graph.String())...)
	}
	t.print()
	return nil
}

// forecast is the part of a plan's report that the benchmark reads.
type forecast struct {
	Predicted map[string]float64 `json:"predicted_seconds"`
}

// measurePlacements sets the cost model's time beside the measured one.
func (b *bench) measurePlacements() error {
	m, err := b.rankMatch(kronecker)
	if err != nil {
		return err
	}
	defer m.input.close()
	exchanges := []string{"two-box", "one-box", "zero-box"}
	t := table{title: "Partitions and exchanges", labels: 1, head: []string{"partition"}}
	t.caption = fmt.Sprintf("One PageRank iteration on %s as %s, from one run of %d, beside the time per round that `plan` predicts.",
		m.input.graph, b.widest(), rankIterations)
	for _, exchange := range exchanges {
		t.head = append(t.head, exchange, "predicted")
	}
	for _, partition := range []string{"round-robin", "range", "random", "sorted", "hybrid"} {
		launcher := b.launch(b.widest(), "--partition", partition)
		plan, err := reported[forecast](b, launcher.with("plan").with(m.input.words...))
		if err != nil {
			return err
		}
		row := []string{partition}
		for _, exchange := range exchanges {
			seconds, err := m.aloneTurn(launcher.with("--exchange", exchange))(0)
			if err != nil {
				return err
			}
			row = append(row, duration(seconds/rankIterations), duration(plan.Predicted[exchange]))
		}
		t.add(row...)
	}
	t.print()
	return nil
}
