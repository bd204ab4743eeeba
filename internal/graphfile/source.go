package graphfile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/numagraph/numagraph/internal/fault"
)

// Source describes a graph's files. It survives encoding with msgpack, except that a copy cannot
// read pinned parts.
type Source struct {
	Name   string // the input, for messages
	Format string // one of Formats
	Path   string // of a prepared file (Format "ngr"), which has no parts
	Shape
	Parts []Part
	Bytes int64  // size on disk, without pipes
	Edges uint64 // an estimate of the edges to come; 0 if there is none

	Notes    []string // what was detected: worth a line unless the user asked for quiet
	Warnings []string // guesses that could be wrong: always worth a line

	// IfWeighted is, under LaterWeights, what NeedWeights would have said on top of that.
	IfWeighted WeightRemarks

	// For the Readers of a decoded copy.
	NumberedSides bool // the files have numbers where Sides makes names
	Options       Options
	Files         []*file
}

// WeightRemarks is what there is to say to a caller that uses the weights.
type WeightRemarks struct {
	Refusal         string // if not empty, the weights cannot be used
	Notes, Warnings []string
}

// Shape is what the files say of the graph before any edge is read.
type Shape struct {
	// Undirected graphs deliver each edge once, even from formats that list both directions.
	Undirected bool
	Weighted   bool // the files hold weights, wanted or not
	// Names holds for every batch or for none. Numbers among names are names too.
	Names bool
	// Sides means that sources and targets are two sets, delivered as the names L1, ... and R1, ...
	Sides bool
	// If Count is not 0 the vertices are the ids First..First+Count-1, and Readers refuse any other.
	First, Count uint64
	// Listed means that batches list all the vertices. Readers do not check edges against that list; CheckListed does.
	Listed        bool
	Rows, Columns uint64 // of a Matrix Market file; Count is the greater
}

// Part is a piece of the input that one thread reads.
type Part struct {
	Bytes int64 // its size on disk, 0 if unknown
	// Pinned parts come from a pipe: only Readers of the Source that Open returned can read them, once.
	Pinned bool

	File       int
	Start, End int64  // bytes, edges or row groups, as the format counts
	Row        uint64 // rows before Start, where a row's position is its vertex
}

// Tally counts what was read. Tallies add up field by field, wrapping around.
type Tally struct {
	Entries  uint64 // edges as the file lists them
	Edges    uint64 // edges delivered
	Vertices uint64 // vertices listed, or rows that stand for one
	Balance  uint64 // 0 in total if every entry has its reverse, where the format requires that
	Recoded  uint64 // names that were not UTF-8

	Commented   uint64 // comments that could be edges
	Unweighable uint64 // weights that could not be read, under LaterWeights
}

// Add adds u to t.
func (t *Tally) Add(u Tally) {
	t.Entries += u.Entries
	t.Edges += u.Edges
	t.Vertices += u.Vertices
	t.Balance += u.Balance
	t.Recoded += u.Recoded
	t.Commented += u.Commented
	t.Unweighable += u.Unweighable
}

// HasWeights reports whether batches carry weights.
func (s *Source) HasWeights() bool { return s.Weighted && s.Options.Weights != IgnoreWeights }

// ReadsAhead reports whether Readers may leave work, such as decompressing, to goroutines of their own.
func (s *Source) ReadsAhead() bool {
	return slices.ContainsFunc(s.Files, func(f *file) bool { return !f.seekable() || f.Format == "npz" })
}

// Check compares the sum of all parts' tallies with what the headers promised.
// Its warnings come on top of s.Warnings.
func (s *Source) Check(total Tally) (warnings []string, err error) {
	f := s.Files[0]
	if err := f.checkBothWays(total); err != nil {
		return nil, f.blame(err)
	}
	err = cmp.Or(f.Vertices.check(s.Name, total.Vertices), f.Entries.check(s.Name, total.Entries))
	switch {
	case err != nil:
		return nil, err
	case total.Balance != 0:
		return nil, fault.Inputf("%s: an undirected %s file lists each edge in both directions with the same weight, and this one does not", s.Name, s.Format)
	case total.Entries == 0 && total.Vertices == 0 && s.Count == 0:
		return nil, fault.Inputf("%s: is empty: it holds no edges", s.Name)
	}
	if len(s.Files) == 1 && total.Entries < f.Mentioned && 2*total.Entries != f.Mentioned {
		warnings = append(warnings, fmt.Sprintf("%s: its first lines speak of %d edges, but there are %d: the file may be cut short", s.Name, f.Mentioned, total.Entries))
	}
	if slices.ContainsFunc(f.Counts.Edges, func(edges uint64) bool { return total.Entries == edges+1 }) {
		warnings = append(warnings, f.Counts.Warning)
	}
	for _, part := range s.Files {
		total.Commented += part.CommentedAbove
	}
	if total.Commented > 0 {
		warnings = append(warnings, markedRowsWarning(s.Name, total.Commented))
	}
	if total.Recoded > 0 {
		warnings = append(warnings, recodedWarning(s.Name))
	}
	return warnings, nil
}

// WeightRefusal says why the weights of a source that was read under LaterWeights cannot be used,
// given the total of its tallies. It returns "" if only their values, which are then NaN, can stand in the way.
func (s *Source) WeightRefusal(total Tally) string {
	if s.IfWeighted.Refusal != "" || total.Unweighable == 0 || s.HasWeights() {
		return s.IfWeighted.Refusal
	}
	return fmt.Sprintf("%s: %d lines have a third column, which the first lines lack: give --columns 1,2,3 to read it as the weight, or --columns 1,2", s.Name, total.Unweighable)
}

// CheckListed refuses an input that has more vertices than it lists, given the total of its tallies.
func (s *Source) CheckListed(total Tally, vertices uint64) error {
	if !s.Listed || vertices <= total.Vertices {
		return nil
	}
	return fault.Inputf("%s: its edges name vertices that the .v file lacks (%d in all, %d listed); --format edgelist reads the edges alone",
		s.Name, vertices, total.Vertices)
}

// Close releases the pipes that Open took. Other sources hold nothing open.
func (s *Source) Close() {
	for _, f := range s.Files {
		f.release()
	}
}

// promise is a count that a header gives. The zero value promises nothing.
type promise struct {
	Count uint64
	Unit  string
}

func (p promise) check(name string, found uint64) error {
	switch {
	case p.Unit == "" || found == p.Count:
		return nil
	case found < p.Count:
		return fault.Inputf("%s: the file is cut short: %d %s were promised, but it holds %d", name, p.Count, p.Unit, found)
	}
	return fault.Inputf("%s: the file is too long: %d %s were promised, but it holds %d", name, p.Count, p.Unit, found)
}
