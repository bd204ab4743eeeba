package output

import (
	"encoding/binary"

	"github.com/numagraph/numagraph/internal/resultfile"
	"github.com/numagraph/numagraph/runtime/internal/team"
)

// Offsets joins the threads' offsets, each of which starts with 0, into one
// array of little-endian 64-bit numbers that starts with 0.
func (w *Writer) Offsets(own []uint64) {
	w.Once(make([]byte, 8))
	w.words(own[1:], own[len(own)-1])
}

// IDs joins the threads' ids into one list, and writes its words and then its text.
func (w *Writer) IDs(own *resultfile.IDs) {
	w.words(own.Words, uint64(len(own.Text)))
	w.Bytes(own.Text)
}

// words raises each thread's words by the steps of the threads before it.
func (w *Writer) words(own []uint64, step uint64) {
	var before uint64
	for _, steps := range team.AllGather(w.t, []uint64{step})[:w.t.ID] {
		before += steps[0]
	}
	w.Section(len(own), func(dst []byte, i int) []byte { return binary.LittleEndian.AppendUint64(dst, own[i]+before) })
}
