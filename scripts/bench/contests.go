package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"slices"
)

// contest is an algorithm beside the programs that are best known for it.
type contest struct {
	algorithm, caption string
	graphs             []family
	peers              []peer
}

// mostExactVertices bounds the graphs that flags may pick for a search from every vertex.
const mostExactVertices = 1 << 19

// effort is what one run took.
type effort struct {
	algorithm, whole float64 // in seconds
	peak             int64
	printed          printout
}

func (b *bench) contests() []contest {
	var contests []contest
	add := func(algorithm string, graphs []family, caption string, peers ...peer) {
		contests = append(contests, contest{algorithm, caption, graphs, peers})
	}
	undirected := []family{web, social, streets, kronecker}
	directed := []family{web.asDirected(), social.asDirected(), streets.asDirected(), kronecker.asDirected()}
	add("kcore", undirected, "Both times in the algorithm are of a first run. Every core number is compared.", b.toggleTree())
	add("scc", directed, "PASGAL's program runs six times: its time in the algorithm is the mean of the last five, which are taken off its "+
		"start to exit. SciPy has one thread. Every label is compared with SciPy's, and the number of components and the largest with PASGAL's.",
		b.pasgal(), b.scipy())
	add("triangles", undirected, "Both order the edges within their time. GBBS finds only the total, which is compared.", b.gbbs())
	// Without that file there is no contest, as there is none for a graph that is made from a missing one.
	if slashdot, err := userFamily(filepath.Join(b.data, social.lift.file), true); err == nil {
		add("harmonic", []family{slashdot}, fmt.Sprintf("Ours is exact, for all vertices. igraph, on one thread, computes an even sample of "+
			"about %d, which are compared, and its times are scaled up to all.", igraphSample), b.igraph())
	} else {
		fmt.Printf("`harmonic` was %v: %v\n\n", errUnavailable, err)
	}
	return contests
}

// eachContest visits the contests with the peers that are installed, and goes on after a failure.
func (b *bench) eachContest(visit func(contest) error) error {
	var failures []error
	for _, c := range b.contests() {
		if b.algorithms != nil && !slices.Contains(b.algorithms, c.algorithm) {
			continue
		}
		c.peers = slices.DeleteFunc(c.peers, func(p peer) bool {
			if p.missing != nil {
				fmt.Printf("%s was %v: %v\n\n", p.name, errUnavailable, p.missing)
			}
			return p.missing != nil
		})
		if len(c.peers) > 0 {
			failures = append(failures, visit(c))
		}
	}
	return errors.Join(failures...)
}

// eachEntry visits the graphs of a contest, with the file that the peers read.
func (b *bench) eachEntry(c contest, visit func(in *input, rows string) error) error {
	return b.eachInput(c.graphs, func(in *input) error {
		if in.directed != c.graphs[0].directed {
			return nil // Flags have picked it for another contest.
		}
		if c.algorithm == "harmonic" && in.vertices > mostExactVertices {
			return fmt.Errorf("%w: exact `harmonic` would take too long on more than %d vertices", errUnavailable, mostExactVertices)
		}
		rows, err := b.rowsFile(in)
		if err != nil {
			return err
		}
		return visit(in, rows)
	})
}

// rowsFile returns the graph as compressed rows: the numbers of vertices, edges and bytes,
// then offsets and targets. toggle-tree takes it as undirected only if "_sym" is in its name.
func (b *bench) rowsFile(in *input) (string, error) {
	name := in.key() + "_sym.bin"
	if in.directed {
		name = in.key() + ".bin"
	}
	return b.cached(name, func(path string) error {
		return writeFile(path, func(out *bufio.Writer) error {
			const headerSize = 24
			size := headerSize + len(in.offsets) + len(in.records)
			err := binary.Write(out, binary.LittleEndian, []int64{int64(in.vertices), int64(in.edges), int64(size)})
			// The writer keeps its first error for Flush.
			_, _ = out.Write(in.offsets)
			_, _ = out.Write(in.records)
			return err
		})
	})
}

func (b *bench) preparePeers() error {
	return b.eachContest(func(c contest) error {
		return b.eachEntry(c, func(in *input, _ string) (err error) {
			if b.prepare == prepareAll {
				_, err = b.store(b.current, in)
			}
			return err
		})
	})
}

// comparePeers prints a table for each contest.
func (b *bench) comparePeers() error {
	return b.eachContest(func(c contest) error {
		t := table{
			title: fmt.Sprintf("`%s`, against its peers", c.algorithm), labels: 2,
			head: []string{"graph", "program", "in the algorithm", "ratio", "start to exit", "ratio", "peak memory"},
		}
		t.caption = fmt.Sprintf("Each program starts from its own stored file in the page cache, and writes no result. "+
			"A ratio is the peer's time over ours, as %s. %s", b.layouts[0], c.caption)
		defer t.print()
		return b.eachEntry(c, func(in *input, rows string) error {
			efforts, err := b.playContest(c, in, rows)
			if err != nil {
				return err
			}
			ours := efforts[0]
			t.add(in.graph.String(), "`"+c.algorithm+"`", duration(ours.algorithm), "", duration(ours.whole), "", mebibytes(ours.peak))
			for i, e := range efforts[1:] {
				log.Printf("%s on %s: %s, and %s for %s", c.algorithm, in.graph, duration(ours.algorithm), duration(e.algorithm), c.peers[i].name)
				t.add("", c.peers[i].name, duration(e.algorithm), "**"+times(e.algorithm/ours.algorithm)+"**",
					duration(e.whole), times(e.whole/ours.whole), mebibytes(e.peak))
			}
			return nil
		})
	})
}

// playContest returns our median effort and then each peer's, once the answers have agreed.
func (b *bench) playContest(c contest, in *input, rows string) ([]effort, error) {
	stored, err := b.store(b.current, in)
	if err != nil {
		return nil, err
	}
	if err := warm(stored.path, rows); err != nil {
		return nil, err
	}
	ours := b.launch(b.layouts[0], c.algorithm, stored.path)
	contenders := []func(int) (effort, error){func(int) (effort, error) { return b.ourEffort(ours) }}
	for _, p := range c.peers {
		contenders = append(contenders, func(int) (effort, error) { return p.run(in, rows) })
	}
	turns, err := takeTurns(b.longRounds, contenders...)
	if err != nil {
		return nil, err
	}
	_, err = b.checked(ours, in, func(r result) error {
		for i, p := range c.peers {
			if err := p.agrees(r.values, rows, turns[1+i][0].printed); err != nil {
				return fmt.Errorf("against %s: %w", p.name, err)
			}
		}
		return nil
	})
	var efforts []effort
	for _, own := range turns {
		efforts = append(efforts, medianEffort(own))
	}
	return efforts, err
}

func (b *bench) ourEffort(run invocation) (effort, error) {
	r, done, err := reported[struct {
		report
		Peak int64 `json:"peak_memory_bytes"`
	}](b, run)
	return effort{algorithm: r.Seconds.Run, whole: done.seconds, peak: r.Peak}, err
}

func medianEffort(turns []effort) effort {
	var algorithm, whole, peak []float64
	for _, e := range turns {
		algorithm, whole, peak = append(algorithm, e.algorithm), append(whole, e.whole), append(peak, float64(e.peak))
	}
	return effort{algorithm: median(algorithm), whole: median(whole), peak: int64(median(peak))}
}
