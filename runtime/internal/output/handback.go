package output

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
	"github.com/numagraph/numagraph/shm"
)

// manifest leads the rows that go back to the launcher. After it come the
// ordinals, the ids' words, the ids' text, and the cells column by column.
type manifest struct {
	Rows, Text uint64
	Named      bool
	Columns    []resultfile.Column // without cells
}

// HandBack writes all threads' rows in the form that TakeBack reads.
func (r *Rows) HandBack(t *team.Thread, to Destination) {
	m := manifest{Rows: t.Sum(uint64(len(r.Ordinals))), Text: t.Sum(uint64(len(r.IDs.Text))), Named: r.IDs.Named}
	for _, c := range r.Columns {
		m.Columns = append(m.Columns, resultfile.Column{Name: c.Name, Kind: c.Kind})
	}
	encoded, err := msgpack.Marshal(m)
	t.Check(err)
	w := NewWriter(t, to)
	w.Once(append(binary.NativeEndian.AppendUint64(nil, uint64(len(encoded))), encoded...))
	w.Bytes(shm.Bytes(r.Ordinals))
	w.IDs(&r.IDs)
	for _, c := range r.Columns {
		w.Bytes(shm.Bytes(c.Cells))
	}
}

// TakeBack reads the whole result into the Go heap.
func TakeBack(file io.ReaderAt) (*Rows, error) {
	var offset int64
	var err error
	read := func(into []byte) {
		if err == nil {
			_, err = file.ReadAt(into, offset)
			offset += int64(len(into))
		}
	}
	var length [1]uint64
	read(shm.Bytes(length[:]))
	encoded := make([]byte, length[0])
	read(encoded)
	var m manifest
	if err == nil {
		err = msgpack.Unmarshal(encoded, &m)
	}
	r := &Rows{Ordinals: make([]uint32, m.Rows), Table: resultfile.Table{
		IDs:     resultfile.IDs{Named: m.Named, Words: make([]uint64, m.Rows), Text: make([]byte, m.Text)},
		Columns: m.Columns,
	}}
	read(shm.Bytes(r.Ordinals))
	read(shm.Bytes(r.IDs.Words))
	read(r.IDs.Text)
	for c := range r.Columns {
		r.Columns[c].Cells = make([]uint64, m.Rows)
		read(shm.Bytes(r.Columns[c].Cells))
	}
	if err != nil {
		return nil, fmt.Errorf("reading the workers' result: %w", err)
	}
	return r, nil
}
