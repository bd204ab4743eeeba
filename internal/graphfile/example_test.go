package graphfile_test

import (
	"fmt"
	"log"

	"github.com/numagraph/numagraph/internal/graphfile"
)

func ExampleOpen() {
	source, err := graphfile.Open([]string{"testdata/path.el.bz2"}, graphfile.Options{Weights: graphfile.KeepWeights})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	var total graphfile.Tally
	reader := source.NewReader()
	for part := range source.Parts {
		tally, err := reader.Read(part, func(b *graphfile.Batch) error {
			fmt.Println(b.From, b.To, b.Weights)
			return nil
		})
		if err != nil {
			log.Fatal(err)
		}
		total.Add(tally)
	}
	fmt.Println(source.Check(total))
	// Output:
	// [0 1] [1 2] [2.5 3]
	// [] <nil>
}
