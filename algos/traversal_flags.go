package algos

import (
	"cmp"
	"errors"
	"flag"
	"slices"
	"strconv"
	"strings"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/runtime"
)

const automatic = "auto"

// Flags binds the parameters to command-line flags.
func (p *BFS) Flags(f *flag.FlagSet) {
	sourceFlags(f, &p.Source, &p.Parents)
	f.BoolVar(&p.AnyParent, "any-parent", p.AnyParent, "--parents, with whichever parent is found first instead of the smallest")
	f.StringVar((*string)(&p.Direction), "direction", cmp.Or(string(p.Direction), automatic), "how to find the next level: `auto|push|pull`")
}

// Validate refuses senseless parameters.
func (p *BFS) Validate() error {
	return cmp.Or(oneOf("direction", p.Direction, runtime.PushOrPull, runtime.Push, runtime.Pull), needSource("bfs", p.Source))
}

// Flags binds the parameters to command-line flags.
func (p *SSSP) Flags(f *flag.FlagSet) {
	sourceFlags(f, &p.Source, &p.Parents)
	f.StringVar(&p.Method, "method", cmp.Or(p.Method, automatic), "`auto|delta|bellman-ford`; only the last allows negative weights")
	f.Func("delta", "the `WIDTH` of a bucket of distances (default: chosen from the graph)", func(text string) error {
		var err error
		if p.Delta, err = strconv.ParseFloat(text, 64); err != nil || !(p.Delta > 0) {
			return errors.New("it must be a number above 0")
		}
		return nil
	})
}

// Validate refuses senseless parameters.
func (p *SSSP) Validate() error {
	switch {
	case !(p.Delta >= 0):
		return fault.Inputf("--delta is %v, but must be above 0", p.Delta)
	case p.Delta != 0 && p.Method == bellmanFord:
		return fault.Inputf("--delta has no meaning for --method bellman-ford")
	}
	return cmp.Or(oneOf("method", p.Method, automatic, deltaStepping, bellmanFord), needSource("sssp", p.Source))
}

// Flags binds the parameters to command-line flags.
func (p *CC) Flags(f *flag.FlagSet) {
	f.StringVar(&p.Method, "method", cmp.Or(p.Method, automatic), "`auto|union-find|propagate`; sync mode always propagates")
}

// Validate refuses senseless parameters.
func (p *CC) Validate() error { return oneOf("method", p.Method, automatic, unionFind, propagate) }

// Flags binds the parameters to command-line flags.
func (p *BC) Flags(f *flag.FlagSet) {
	f.Func("source", "sum over these sources only: `ID,...` (default: all)", func(ids string) error {
		p.Sources = append(p.Sources, strings.Split(ids, ",")...)
		return nil
	})
	f.Var((*atLeastOne)(&p.Samples), "samples", "estimate from `K` random sources")
	f.Uint64Var(&p.Seed, "seed", p.Seed, "the `SEED` by which --samples draws")
	f.BoolVar(&p.Normalize, "normalize", p.Normalize, "divide by the number of pairs of other vertices")
}

// Validate refuses senseless parameters.
func (p *BC) Validate() error {
	switch {
	case p.Samples < 0:
		return fault.Inputf("--samples is %d, but must be 1 or more", p.Samples)
	case p.Samples > 0 && len(p.Sources) > 0:
		return fault.Inputf("--source and --samples both choose the sources; give one of them")
	}
	return nil
}

func sourceFlags(f *flag.FlagSet, source *string, parents *bool) {
	f.StringVar(source, "source", *source, "the `ID` of the vertex to start from")
	f.BoolVar(parents, "parents", *parents, "add a column with each vertex's parent")
}

func needSource(command, source string) error {
	if source == "" {
		return fault.Inputf("%s needs --source ID, the vertex to start from", command)
	}
	return nil
}

// oneOf lets the empty value pass, which stands for the default.
func oneOf[T ~string](flag string, value T, allowed ...T) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return fault.Inputf("--%s is %q, but must be one of %q", flag, value, allowed)
}
