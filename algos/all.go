package algos

import "github.com/numagraph/numagraph/runtime"

// All returns a new program of each built-in algorithm, with default parameters, in the order of the help.
func All() []runtime.Program {
	return []runtime.Program{
		&PageRank{},
		&Degree{},
		&SpMV{},
	}
}

func init() {
	for _, p := range All() {
		runtime.Register(p)
	}
}
