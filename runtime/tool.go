package runtime

import (
	"errors"

	"github.com/numagraph/numagraph/internal/graphfile"
)

// consumer is a program of this package that wants the input itself, in place
// of the pipeline's reading, building, trials and writing.
type consumer interface {
	consume(t *Thread, source *graphfile.Source) error
}

// weightKeeper is a program that takes weights if the input has any, and does not insist on them.
type weightKeeper interface{ keepsWeights() }

// tool is the common part of the programs that take the input as it is.
type tool struct{}

func (tool) keepsWeights() {}

func (tool) Run(*Thread) error { return errors.New("a tool has no trials") }

// builtWeights returns the weights of a build that loses none of the source's.
func builtWeights(source *graphfile.Source) Weights {
	if source.HasWeights() {
		return LeastWeight
	}
	return NoWeights
}
