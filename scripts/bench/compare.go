package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strconv"
)

// cell is one kernel on one graph: GAP's time, then ours in each layout.
type cell struct {
	kernel string
	graph  graph
	remark string
	times  []float64
}

// speedup is how many times as fast as GAP the i-th layout is.
func (c cell) speedup(i int) float64 { return c.times[0] / c.times[1+i] }

// compareKernels prints the cells that passed even if others did not.
func (b *bench) compareKernels() error {
	if err := b.tuneGAP(); err != nil {
		return err
	}
	var cells []cell
	var failures []error
	for _, k := range kernels {
		for _, f := range families {
			if !slices.Contains(b.kernels, k.name) || !slices.Contains(b.graphs, f.String()) || k.sparing && f.directed {
				continue
			}
			c, err := b.compareKernel(k, f)
			if err != nil {
				log.Print(err)
				failures = append(failures, err)
				continue
			}
			log.Println(c.row())
			cells = append(cells, c)
		}
	}
	if len(cells) > 0 {
		b.printKernels(cells, len(failures))
		if b.chart != "" {
			failures = append(failures, os.WriteFile(b.chart, chart(cells, b.layouts), 0o666))
		}
	}
	return errors.Join(failures...)
}

func (b *bench) compareKernel(k kernel, f family) (cell, error) {
	c := cell{kernel: k.name, graph: graph{f, b.scale, k.weighted}}
	if k.sparing {
		c.graph.scale -= 2
	}
	in, err := b.open(c.graph)
	if err != nil {
		return c, err
	}
	defer in.close()
	m := &match{bench: b, kernel: k, input: in}
	if k.traversal {
		if m.sources, err = in.sources(b.rounds); err != nil {
			return c, err
		}
	}
	if k.weighted {
		delta, err := b.bestDelta(in, m.sources[0])
		if err != nil {
			return c, err
		}
		m.kernel.gap = append(slices.Clone(k.gap), "-d", strconv.Itoa(delta))
		c.remark = fmt.Sprintf(" (GAP's delta %d)", delta)
	}
	contenders := []contender{m.gapTurn}
	for _, l := range b.layouts {
		contenders = append(contenders, m.ourTurn(b.launch(l)))
	}
	c.times, err = alternate(b.rounds, contenders...)
	return c, err
}

// match is the turns of one kernel on one graph. GAP goes first in each round.
type match struct {
	bench   *bench
	kernel  kernel
	input   *input
	sources []source // one per round, for a traversal
	gap     printout // of this round
}

func (m *match) gapTurn(round int) (seconds float64, err error) {
	k := m.kernel
	run := m.bench.gapCommand(k.gap[0], m.input.gapPath).with(k.gap[1:]...).with("-a", "-n", strconv.Itoa(k.trials))
	if k.traversal {
		run = run.with("-r", strconv.Itoa(m.sources[round].vertex))
	}
	m.gap, seconds, err = runPeer(run)
	return seconds, err
}

func (m *match) ourTurn(launcher invocation) contender {
	return func(round int) (float64, error) {
		k, a := m.kernel, answer{input: m.input, gap: m.gap}
		run := launcher.with(k.ours...).with(m.input.words...).with("--trials", strconv.Itoa(k.trials))
		if k.traversal {
			a.source = m.sources[round]
			run = run.with("--source", strconv.Itoa(a.source.vertex))
		}
		return m.bench.checked(run, m.input, func(values []float64) error {
			a.values = values
			return k.check(a)
		})
	}
}

func (c cell) row() []string { return ratioRow(c.times, c.kernel, c.graph.String()+c.remark) }

func (b *bench) printKernels(cells []cell, failed int) {
	t := table{title: "Kernels against GAP", labels: 2, head: []string{"kernel", "graph", "GAP"}}
	t.caption = fmt.Sprintf("Time in the algorithm, without loading. `pagerank` is %d iterations against `pr_spmv`; "+
		"`pagerank-residual` runs to an L1 change of %g against the Gauss-Seidel `pr`; `bc` has one source.", rankIterations, rankResidual)
	if failed > 0 {
		t.caption += fmt.Sprintf(" **%d cells failed, and are left out.**", failed)
	}
	means, worst := []string{"geometric mean", "", ""}, []string{"worst", "", ""}
	for i, l := range b.layouts {
		logs, least := 0.0, math.Inf(1)
		for _, c := range cells {
			logs, least = logs+math.Log(c.speedup(i)), min(least, c.speedup(i))
		}
		t.head = append(t.head, l.String(), "ratio")
		means = append(means, "", "**"+times(math.Exp(logs/float64(len(cells))))+"**")
		worst = append(worst, "", times(least))
	}
	for _, c := range cells {
		t.add(c.row()...)
	}
	t.add(means...)
	t.add(worst...)
	t.print()
}
