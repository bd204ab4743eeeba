package runtime

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/output"
)

// Number is a type that a column of results can have.
type Number interface {
	~int32 | ~uint32 | ~int | ~int64 | ~uint64 | ~float32 | ~float64
}

// emitted is what a program has given as its result on one thread.
type emitted struct {
	columns []output.Column
	remark  string
}

// Emit makes values, by owned vertex, the next column of the result. They are
// read after Run returns, so they must stay as they are; Scratch memory does.
// An infinite float stands for a vertex that was not reached. Every thread must
// emit the same columns in the same order; a name used again replaces its column.
func Emit[T Number](t *Thread, name string, values []T) {
	kind, cell := resultfile.Signed, func(i int) uint64 { return uint64(int64(values[i])) }
	float := func(i int) uint64 { return math.Float64bits(float64(values[i])) }
	switch reflect.TypeFor[T]().Kind() {
	case reflect.Uint32, reflect.Uint64:
		kind = resultfile.Unsigned
	case reflect.Float32:
		kind, cell = resultfile.Float32, float
	case reflect.Float64:
		kind, cell = resultfile.Float64, float
	}
	t.emit(output.Column{Name: name, Kind: kind, Cell: cell}, len(values))
}

// EmitHops is Emit for counts of edges, with math.MaxUint32 for a vertex that was not reached.
func EmitHops(t *Thread, name string, hops []uint32) {
	t.emit(output.Column{Name: name, Kind: resultfile.Hops, Cell: widened(hops)}, len(hops))
}

// EmitVertices is Emit for a column of vertices, such as parents or labels. It
// takes their Ordinals, with math.MaxUint32 for none, and the result shows their ids.
func EmitVertices(t *Thread, name string, ordinals []uint32) {
	t.emit(output.Column{Name: name, Kind: resultfile.Vertex, Cell: widened(ordinals)}, len(ordinals))
}

func widened(values []uint32) func(int) uint64 {
	return func(i int) uint64 {
		if values[i] == math.MaxUint32 {
			return resultfile.None
		}
		return uint64(values[i])
	}
}

// Remark sets the line that leads the summary, such as a total. The text of the job's first thread is used.
func (t *Thread) Remark(line string) { t.emitted.remark = strings.TrimSuffix(line, "\n") + "\n" }

func (t *Thread) emit(column output.Column, length int) {
	if length < t.Owned() {
		t.team.Fail(fmt.Errorf("the column %q has %d values for %d owned vertices", column.Name, length, t.Owned()))
	}
	columns := &t.emitted.columns
	if at := slices.IndexFunc(*columns, func(c output.Column) bool { return c.Name == column.Name }); at >= 0 {
		(*columns)[at] = column
	} else {
		*columns = append(*columns, column)
	}
}

// values returns the emitted columns, once it is sure that they can be read. It is collective.
func (t *Thread) values() output.Values {
	v := output.Values{Labels: t.labels, Ordinals: t.Ordinals(), Columns: t.emitted.columns}
	var err error
	if most := t.team.Max(uint64(len(v.Columns))); most != uint64(len(v.Columns)) {
		err = fmt.Errorf("thread %d emitted %d columns and another %d: all must emit the same", t.Segment(), len(v.Columns), most)
	}
	for _, c := range v.Columns {
		for i := 0; c.Kind == resultfile.Vertex && err == nil && i < t.Owned(); i++ {
			if cell := c.Cell(i); cell != resultfile.None && cell >= uint64(t.labels.Count()) {
				err = fmt.Errorf("the column %q holds %d, which is no ordinal", c.Name, cell)
			}
		}
	}
	t.team.Agree(err, 0)
	return v
}

// delivery says where a job's result goes. A destination is nil on all workers or on none.
type delivery struct {
	summary SummaryKind
	top     int
	output  *output.Destination
	format  resultfile.Format
	result  *output.Destination // for readResult
}

// deliver writes the emitted columns and returns their summary, which is
// complete on the job's first thread. It is collective.
func (t *Thread) deliver(d delivery) (summary string) {
	v := t.values()
	if d.output != nil || d.result != nil {
		rows := output.Gather(t.team, v)
		if d.output != nil {
			rows.Write(t.team, *d.output, d.format)
		}
		if d.result != nil {
			rows.HandBack(t.team, *d.result)
		}
		rows.Free()
	}
	switch {
	case len(v.Columns) == 0:
	case d.summary == GroupSizes:
		summary = output.Groups(t.team, v, d.top)
	case d.summary == Reach:
		summary = output.Reach(t.team, v, d.top)
	default:
		summary = output.Top(t.team, v, d.top)
	}
	return t.emitted.remark + summary
}
