package ngr

import (
	"github.com/numagraph/numagraph/internal/graphfile"
)

// ReadAll reads any source serially, a prepared file too. It is for checkers,
// which run after the workers have accepted the file and the options.
func ReadAll(source *graphfile.Source) (*graphfile.Graph, error) {
	if source.Format != graphfile.Prepared {
		return source.ReadAll()
	}
	f, err := Open(source.Path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	f.describe(source)
	g := &graphfile.Graph{Source: source}
	idAt, err := f.readVertices(g)
	if err != nil {
		return nil, err
	}
	return g, f.readEdges(g, idAt)
}

// Describe completes the source of a prepared file with what its header says. It leaves any other alone.
func Describe(source *graphfile.Source) error {
	if source.Format != graphfile.Prepared {
		return nil
	}
	f, err := Open(source.Path)
	if err == nil {
		f.describe(source)
		f.Close()
	}
	return err
}

func (f *File) describe(source *graphfile.Source) {
	source.Shape = graphfile.Shape{
		Undirected: f.Has(Undirected), Weighted: f.WeightBytes != 0, Names: f.Has(Named),
		Count: source.Options.Vertices, Listed: true, Rows: f.Rows, Columns: f.Columns,
	}
	if source.Edges = f.Entries; source.Undirected {
		source.Edges /= 2
	}
}

// readVertices returns, by position, the numbers that stand for the vertices in g.
func (f *File) readVertices(g *graphfile.Graph) ([]uint64, error) {
	ids, err := f.IDs(make([]uint64, f.Vertices+SpareWords), 0, f.Vertices)
	if err != nil {
		return nil, err
	}
	positions, idAt := make([]uint32, f.Vertices), make([]uint64, f.Vertices)
	if err := f.Positions(positions, 0); err != nil {
		return nil, err
	}
	for rank, position := range positions {
		if idAt[position] = ids.Words[rank]; ids.Named {
			idAt[position], g.Names = uint64(rank), append(g.Names, string(ids.Name(rank)))
		}
	}
	if g.Vertices = ids.Words; ids.Named || g.Source.Count > 0 {
		g.Vertices = make([]uint64, max(f.Vertices, g.Source.Count))
		for i := range g.Vertices {
			g.Vertices[i] = uint64(i)
		}
	}
	return idAt, nil
}

func (f *File) readEdges(g *graphfile.Graph, idAt []uint64) error {
	starts, targets := make([]uint64, f.Vertices+1), make([]uint32, f.Entries)
	if err := f.Starts(starts, f.Layout.Out, 0); err != nil {
		return err
	}
	if err := Read(f, targets, f.Layout.Out.Targets, 0); err != nil {
		return err
	}
	var weights []float64
	if g.Source.HasWeights() {
		weights = make([]float64, f.Entries)
		if err := Weights(f, weights, f.Layout.Out, 0); err != nil {
			return err
		}
	}
	for row, from := range idAt {
		for e := starts[row]; e < starts[row+1]; e++ {
			if uint64(targets[e]) >= f.Vertices {
				return f.BadList(uint32(row))
			}
			if f.Has(Undirected) && int(targets[e]) < row {
				continue
			}
			g.From, g.To = append(g.From, from), append(g.To, idAt[targets[e]])
			if weights != nil {
				g.Weights = append(g.Weights, weights[e])
			}
		}
	}
	return nil
}

// BadList returns the error for a list that breaks the format.
func (f *File) BadList(position uint32) error {
	return f.Damaged("the list at position %d is out of order or names no vertex", position)
}
