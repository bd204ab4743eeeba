package output

import (
	"cmp"
	"math"
	"slices"

	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// candidate is a contender for a row of the summary.
type candidate struct {
	score uint64 // the higher the better
	tie   uint64 // the lower the better
	// thread and index say where it came from.
	thread, index uint32
}

func better(a, b candidate) int {
	return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.tie, b.tie))
}

// podium keeps the k best candidates, in time linear in the number offered.
type podium struct {
	k    int
	kept []candidate
	full bool // kept[k-1] is then the bar to clear
}

func (p *podium) offer(c candidate) {
	if p.k == 0 || p.full && (c.score < p.kept[p.k-1].score || better(c, p.kept[p.k-1]) > 0) {
		return
	}
	if p.kept = append(p.kept, c); len(p.kept)/2 >= p.k {
		p.trim()
		p.full = true
	}
}

func (p *podium) trim() {
	slices.SortFunc(p.kept, better)
	p.kept = p.kept[:min(p.k, len(p.kept))]
}

// winners returns the best of all threads' candidates, in order, on the first thread.
func (p *podium) winners(t *team.Thread) []candidate {
	p.trim()
	all, out := podium{k: p.k}, make([][]candidate, t.Size)
	out[0] = p.kept
	team.AllToAll(t, out, func(_ int, candidates []candidate) {
		for _, c := range candidates {
			all.offer(c)
		}
	})
	all.trim()
	return all.kept
}

// score maps a cell to a number that is ordered like its value. NaN comes last.
func score(kind resultfile.Kind, cell uint64) uint64 {
	const sign = 1 << 63
	switch {
	case kind == resultfile.Signed:
		return cell ^ sign
	case !isFloat(kind):
		return cell
	case math.IsNaN(math.Float64frombits(cell)):
		return 0
	case cell > sign:
		return ^cell
	}
	return cell | sign
}

func isFloat(kind resultfile.Kind) bool {
	return kind == resultfile.Float32 || kind == resultfile.Float64
}

func unreachable(kind resultfile.Kind, cell uint64) bool {
	if isFloat(kind) {
		return math.IsInf(math.Float64frombits(cell), 1)
	}
	return cell == resultfile.None && (kind == resultfile.Hops || kind == resultfile.Vertex)
}
