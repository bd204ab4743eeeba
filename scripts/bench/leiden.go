package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strconv"
)

var leidenGraphs = []family{web, social, streets, kronecker}

// division is what one run of Leiden took and found.
type division struct {
	algorithm, whole float64 // in seconds
	peak             int64
	modularity       float64
}

// matrixFile returns the graph in the Matrix Market format, the only one that GVE-Leiden reads.
func (b *bench) matrixFile(in *input) (string, error) {
	return b.cached(in.key()+".mtx", func(path string) error {
		_, err := b.launch(b.layouts[0], "convert", in.gapPath, path, "--undirected", "--duplicates", "merge").run()
		return err
	})
}

func (b *bench) prepareLeiden() error {
	if b.gveLeiden == "" {
		return nil
	}
	return b.eachInput(leidenGraphs, func(in *input) error {
		_, err := b.matrixFile(in)
		return err
	})
}

// compareLeiden measures leiden with its default two iterations, and with one, which is what the
// peer runs. It marks the least of the two that reaches the peer's modularity.
func (b *bench) compareLeiden() error {
	if b.gveLeiden == "" {
		return fmt.Errorf("%w: -gve-leiden names no binary", errUnavailable)
	}
	t := table{
		title: "Leiden, against GVE-Leiden", labels: 2,
		head: []string{"graph", "program", "modularity", "reaches GVE's", "in the algorithm", "ratio", "start to exit", "peak memory"},
	}
	t.caption = fmt.Sprintf("Both read the same Matrix Market file, and `leiden` runs as %s. GVE-Leiden's time in the algorithm leaves out "+
		"allocating its memory, and ours does not. Its program also runs Louvain, whose time is taken off its start to exit. "+
		"GVE-Leiden runs one iteration, and `leiden` two by default. The comparison at equal modularity is the row "+
		"marked \"least\": the fewest iterations that score at least as high as GVE-Leiden.", b.layouts[0])
	defer t.print()
	return b.eachInput(leidenGraphs, func(in *input) error {
		if in.directed {
			return fmt.Errorf("%w: modularity is for undirected graphs", errUnavailable)
		}
		file, err := b.matrixFile(in)
		if err != nil {
			return err
		}
		if err := warm(file); err != nil {
			return err
		}
		turns, err := takeTurns(b.longRounds, b.peerLeiden(file), b.ourLeiden(in, file, 2), b.ourLeiden(in, file, 1))
		if err != nil {
			return err
		}
		peer, twice, once := medianDivision(turns[0]), medianDivision(turns[1]), medianDivision(turns[2])
		row := func(program string, d division, verdict string) {
			log.Printf("%s on %s: %+v", program, in.graph, d)
			t.add(in.graph.String(), program, fmt.Sprintf("%.5f", d.modularity), verdict, duration(d.algorithm),
				times(peer.algorithm/d.algorithm), duration(d.whole), mebibytes(d.peak))
		}
		row("GVE-Leiden", peer, "")
		row("`leiden`", twice, reaches(peer, twice, once))
		row("`leiden --iterations 1`", once, reaches(peer, once))
		return nil
	})
}

// reaches says whether a setting scores as high as the peer, and whether no cheaper one does.
func reaches(peer, setting division, cheaper ...division) string {
	enough := func(d division) bool { return d.modularity >= peer.modularity }
	switch {
	case !enough(setting):
		return "no"
	case slices.ContainsFunc(cheaper, enough):
		return "yes"
	}
	return "least"
}

func medianDivision(turns []division) division {
	of := func(figure func(division) float64) float64 {
		var figures []float64
		for _, d := range turns {
			figures = append(figures, figure(d))
		}
		return median(figures)
	}
	return division{
		algorithm:  of(func(d division) float64 { return d.algorithm }),
		whole:      of(func(d division) float64 { return d.whole }),
		peak:       int64(of(func(d division) float64 { return float64(d.peak) })),
		modularity: of(func(d division) float64 { return d.modularity }),
	}
}

// peerLeiden takes the modularity on trust, since the peer writes no communities.
func (b *bench) peerLeiden(file string) func(int) (division, error) {
	return func(int) (d division, err error) {
		const symmetric, weighted = "1", "0"
		run := invocation{env: append(b.openMP(), hugePages), words: []string{b.gveLeiden, file, symmetric, weighted}, watch: followHighWater(&d.peak)}
		done, err := run.run()
		if err != nil {
			return d, err
		}
		printed := printout(done.output)
		threads := printed.numbers(`OMP_NUM_THREADS=(\d+)`)
		leiden := printed.numbers(`^\{([\d.]+)ms,.* ([-\d.]+) modularity.* leidenStaticOmp$`)
		louvain := printed.numbers(`^\{([\d.]+)ms,.* louvainStaticOmp$`)
		if len(threads) != 1 || len(leiden) != 2 || len(louvain) != 1 {
			return d, fmt.Errorf("%s printed no threads, times or modularity: %s", b.gveLeiden, done.output)
		}
		if int(threads[0]) != b.threads() {
			return d, fmt.Errorf("%s has %v threads compiled in, not %d", b.gveLeiden, threads[0], b.threads())
		}
		d.algorithm, d.modularity, d.whole = leiden[0]/1000, leiden[1], done.seconds-louvain[0]/1000
		return d, nil
	}
}

// ourLeiden times a run that writes no result, like the peer's. An untimed run gives the
// communities, which are scored on GAP's copy of the graph.
func (b *bench) ourLeiden(in *input, file string, iterations int) func(int) (division, error) {
	run := b.launch(b.layouts[0], "leiden", "--iterations", strconv.Itoa(iterations))
	return func(round int) (division, error) {
		r, done, err := reported[leidenReport](b, run.with(file))
		if err == nil && round == 0 {
			_, err = b.checked(run.with(in.gapPath), in, func(communities result) error {
				if scored := in.modularity(communities.values); !(math.Abs(scored-r.Modularity) < 1e-9) {
					return fmt.Errorf("the modularity is given as %v, but the communities have %v", r.Modularity, scored)
				}
				return nil
			})
		}
		return division{r.Seconds.Run, done.seconds, r.Peak, r.Modularity}, err
	}
}

type leidenReport struct {
	report
	Modularity float64
	Peak       int64 `json:"peak_memory_bytes"`
}

// modularity scores the communities that the labels name, without weights.
func (a *adjacency) modularity(labels []float64) float64 {
	inside, volumes := 0.0, map[float64]float64{}
	for v, label := range labels {
		volumes[label] += float64(a.offset(v+1) - a.offset(v))
		for u := range a.out(v) {
			if labels[u] == label {
				inside++
			}
		}
	}
	total := float64(a.edges)
	score := inside / total
	for _, volume := range volumes {
		score -= volume * volume / (total * total)
	}
	return score
}
