package cmd_test

import (
	"github.com/numagraph/numagraph/algos"
	"github.com/numagraph/numagraph/cmd"
)

// The main function of a binary that offers two algorithms.
func ExampleMain() {
	cmd.Main(&algos.PageRank{}, &algos.SpMV{})
}
