package main

import (
	"fmt"
	"log"
	"math"
	"math/bits"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// hugePages makes malloc ask for transparent huge pages, as numagraph does for itself.
const hugePages = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1"

// openMP is the environment of a peer: our number of threads, each bound to a CPU.
func (b *bench) openMP() []string {
	return []string{"OMP_NUM_THREADS=" + strconv.Itoa(b.threads()), "OMP_PROC_BIND=true"}
}

func (b *bench) gapCommand(binary, file string) invocation {
	env := b.gapTunings
	if env == nil {
		env = b.openMP()
	}
	return invocation{env, []string{filepath.Join(b.gap, binary), "-f", file}}
}

// tuneGAP gives GAP huge pages unless they slow it down, and says which it got.
func (b *bench) tuneGAP() error {
	if b.gapTunings != nil {
		return nil
	}
	file, err := b.gapFile(graph{family: kronecker, scale: b.scale})
	if err != nil {
		return err
	}
	plain := b.gapCommand("pr_spmv", file).with("-i2", "-t0", "-n1")
	huge := invocation{append(b.openMP(), hugePages), plain.words}
	times, err := alternate(b.rounds, peerTrials(plain), peerTrials(huge))
	if err != nil {
		return err
	}
	const noise = 1.05
	if b.gapTunings = huge.env; times[1] > noise*times[0] {
		b.gapTunings = plain.env
	}
	fmt.Printf("GAP runs with `%s`. Two PageRank iterations took it %s without huge pages and %s with them.\n\n",
		strings.Join(b.gapTunings, " "), duration(times[0]), duration(times[1]))
	return nil
}

// printout is what a peer printed.
type printout string

// numbers returns, for every match of pattern, the numbers in its groups.
func (p printout) numbers(pattern string) []float64 {
	var found []float64
	for _, match := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(string(p), -1) {
		for _, text := range match[1:] {
			n, err := strconv.ParseFloat(text, 64)
			if err != nil {
				n = math.NaN() // equal to nothing, so a check that reads it fails
			}
			found = append(found, n)
		}
	}
	return found
}

// top returns the "vertex:value" lines of GAP's analysis.
func (p printout) top() (vertices []int, values []float64) {
	for pair := range slices.Chunk(p.numbers(`^(\d+):(\S+)$`), 2) {
		vertices, values = append(vertices, int(pair[0])), append(values, pair[1])
	}
	return vertices, values
}

// runPeer returns the printout and the median time of the trials in it.
func runPeer(in invocation) (printout, float64, error) {
	done, err := in.run(nil)
	if err != nil {
		return "", 0, err
	}
	trials := printout(done.output).numbers(`^Trial Time: +(\S+)$`)
	if len(trials) == 0 {
		return "", 0, fmt.Errorf("%s printed no trial time: %s", in.words[0], done.output)
	}
	return printout(done.output), median(trials), nil
}

func peerTrials(in invocation) contender {
	return func(int) (float64, error) {
		_, seconds, err := runPeer(in)
		return seconds, err
	}
}

// bestDelta finds the power of two with which GAP's sssp is fastest, going
// each way from a guess until the time has clearly risen.
func (b *bench) bestDelta(in *input, from source) (int, error) {
	return b.cachedNumber(fmt.Sprintf("%s-t%d.delta", in.graph, b.threads()), func() (int, error) {
		const meanWeight, widest, clearly = 128, 1 << 16, 1.15
		guess := 1 << bits.Len(uint(meanWeight*in.vertices/in.edges))
		best, least := guess, math.Inf(1)
		sssp := b.gapCommand("sssp", in.gapPath).with("-n2", "-r", strconv.Itoa(from.vertex))
		for _, way := range []struct {
			first  int
			factor float64
		}{{guess, 0.5}, {2 * guess, 2}} {
			for delta := way.first; delta >= 1 && delta <= widest; delta = int(float64(delta) * way.factor) {
				_, seconds, err := runPeer(sssp.with("-d", strconv.Itoa(delta)))
				if err != nil {
					return 0, err
				}
				log.Printf("GAP's sssp with delta %d: %s", delta, duration(seconds))
				if seconds < least {
					best, least = delta, seconds
				} else if seconds > clearly*least {
					break
				}
			}
		}
		return best, nil
	})
}
