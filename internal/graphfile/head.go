package graphfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	sampleSize = 64 << 10
	maxSample  = 32 << 20
	// partSize is small enough to balance threads and large enough to hide the cost of starting a part.
	partSize = 4 << 20
	// bytesPerVertex is the least that any run needs.
	bytesPerVertex = 16
)

// head is a file being opened: a sample from the start of its content, and what is made of it.
type head struct {
	*file
	options Options
	suffix  string // in lower case, without that of the compression
	model   *file  // the first of several files, which the others follow where they say nothing

	data  []byte
	whole bool      // data is all of the content
	rest  io.Reader // the content after data
	input io.Closer
	text  bool
	lines []line // the complete lines of data

	consumed countingReader // of a pipe

	companion       *head // a list of the vertices that lies beside the file
	parts           []Part
	edges           uint64 // an estimate
	notes, warnings []string
	choices         []string // for the one note on what was taken
	ifWeighted      WeightRemarks
	ids             map[string]bool // some of the ids of a table's edges, if its vertices are in another file
}

// line is a line of the sample, without its end.
type line struct {
	text       []byte
	start, end int64
	number     uint64
}

func (l line) flawf(format string, args ...any) error {
	return atLine(flawf(format, args...), l.number, l.text)
}

// firstEntry returns the first line that is no comment.
func firstEntry(lines []line) (line, bool) {
	if i := slices.IndexFunc(lines, func(l line) bool { return !isComment(l.text) }); i >= 0 {
		return lines[i], true
	}
	return line{}, false
}

func (h *head) notef(format string, args ...any) {
	h.notes = append(h.notes, h.Name+": "+fmt.Sprintf(format, args...))
}

func (h *head) warnf(format string, args ...any) {
	h.warnings = append(h.warnings, h.Name+": "+fmt.Sprintf(format, args...))
}

func newHead(path string, o Options) *head {
	f := &file{Name: path, LastFrom: math.MaxUint64, LastTo: math.MaxUint64}
	if path == "-" {
		f.Name = "standard input"
	}
	return &head{file: f, options: o, suffix: strings.ToLower(filepath.Ext(withoutCompression(path)))}
}

// load takes the sample, through whatever compression and encoding it finds. The caller must call finish.
func (h *head) load(path string) error {
	if err := h.openInput(path); err != nil {
		return err
	}
	if err := h.extend(sampleSize); err != nil {
		return err
	}
	forced := formatNamed(h.options.Format)
	binary := forced != nil && !forced.text
	if c := compressionOf(h.data); c != "" && (!binary && h.suffix != ".bin" || withoutCompression(path) != path || h.decompresses(c)) {
		h.Compression = c
		if err := h.restart(decompress(h.content(), c)); err != nil {
			return err
		}
	}
	if binary || h.isArchive() || (forced == nil || forced.name == "matrix") && h.hasBinaryMark() {
		return nil
	}
	if h.Encoding = wideEncodingOf(h.data); h.Encoding == "" && isText(h.data) && !hasPrefix(h.data, byteOrderMark) {
		h.Encoding = strings.TrimPrefix(strings.TrimPrefix(h.options.Encoding, "utf-8"), "utf8")
	}
	if h.Encoding != "" {
		if err := h.restart(decode(h.content(), h.Encoding)); err != nil {
			return err
		}
	}
	if h.text = forced != nil || isText(h.data); h.text {
		return h.loadLines()
	}
	return nil
}

// decompresses tells compressed data from raw records whose first id equals a magic number.
func (h *head) decompresses(compression string) bool {
	n, ended, err := fill(decompress(bytes.NewReader(h.data), compression), make([]byte, 256))
	return n == 256 || ended || err == errEndsEarly(compression) && (!h.whole || n > 0)
}

func (h *head) openInput(path string) error {
	opened, alias := os.Stdin, "/dev/stdin"
	if path != "-" {
		var err error
		if opened, err = os.Open(path); err != nil {
			return systemFlaw(err)
		}
		h.input, alias = opened, path
	}
	h.consumed.content = opened
	h.rest = &h.consumed
	info, err := opened.Stat()
	if err != nil {
		return systemFlaw(err)
	}
	if offset, _ := opened.Seek(0, io.SeekCurrent); !info.Mode().IsRegular() || info.Size() == 0 || offset != 0 {
		return nil
	}
	// A name such as /dev/fd/3 means nothing to other processes, but the name behind it does.
	if absolute, err := filepath.Abs(alias); err == nil {
		target, _ := filepath.EvalSymlinks(absolute)
		if same, err := os.Stat(target); err == nil && os.SameFile(info, same) {
			h.Path = target
		}
	}
	if h.Path == "" && h.options.SameDescriptors && path != "-" {
		h.Path = path // a file with no name, such as one in memory
	}
	if h.Path != "" {
		h.Size = info.Size()
		h.rest = io.NewSectionReader(sized{file: opened, size: h.Size}, 0, h.Size)
	}
	return nil
}

// content returns the content from its start. It uses up the head's input.
func (h *head) content() io.Reader {
	if h.whole {
		return bytes.NewReader(h.data)
	}
	return io.MultiReader(bytes.NewReader(h.data), h.rest)
}

func (h *head) restart(content io.Reader) error {
	h.data, h.rest = nil, content
	return h.extend(sampleSize)
}

func (h *head) extend(size int) error {
	old := len(h.data)
	h.data = slices.Grow(h.data, size-old)
	n, ended, err := fill(h.rest, h.data[old:size])
	h.data, h.whole = h.data[:old+n], ended
	return err
}

// loadLines grows the sample until long comments or long lines no longer hide the data.
func (h *head) loadLines() error {
	for {
		h.cutLines(cutLine)
		rows := 0
		for _, l := range h.lines {
			if !isComment(l.text) && !isDimacsComment(l.text) && l.number > uint64(h.options.SkipLines) {
				rows++
			}
		}
		if h.whole || rows >= 32 || len(h.data) >= maxSample {
			return nil
		}
		if err := h.extend(2 * len(h.data)); err != nil {
			return err
		}
	}
}

func (h *head) cutLines(cut func([]byte) ([]byte, int)) {
	h.lines = h.lines[:0]
	at, number := len(h.data)-len(bytes.TrimPrefix(h.data, []byte(byteOrderMark))), uint64(1)
	for at < len(h.data) {
		text, n := cut(h.data[at:])
		if at+n == len(h.data) && !h.whole {
			break
		}
		h.lines = append(h.lines, line{text, int64(at), int64(at + n), number})
		at, number = at+n, number+countLines(h.data[at:at+n])
	}
}

// finish keeps a pipe for its Reader and closes anything else.
func (h *head) finish() {
	closer := h.input
	if closer == nil {
		closer = io.NopCloser(nil)
	}
	if h.Path == "" && h.spool == nil && h.rest != nil {
		h.pipe = readCloser{h.content(), closer}
		h.keepSample()
	} else {
		closer.Close()
	}
	h.lines, h.data, h.rest = nil, nil, nil
}

// size returns the size of the content, or -1 if that is not known yet.
func (h *head) size() int64 {
	switch {
	case h.seekable() || h.spool != nil:
		return h.Size
	case h.whole:
		return int64(len(h.data))
	}
	return -1
}

// startAfter makes the entries begin behind a header line.
func (h *head) startAfter(l line) { h.Start, h.StartLine = l.end, l.number }

// keepWhole makes one part of the file.
func (h *head) keepWhole() { h.parts = []Part{{Start: h.Start, End: h.Size, Bytes: h.Size}} }

// cutBytes cuts the entries into parts of a multiple of unit bytes, if the file can be read in pieces.
func (h *head) cutBytes(unit int64) {
	if !h.seekable() || h.Start >= h.Size {
		h.keepWhole()
		return
	}
	// A smaller file has smaller parts, so that many threads still get equal shares.
	const ampleParts = 512
	step := min(max(h.Size/ampleParts, partSize/16, unit), partSize) / unit * unit
	for start := h.Start; start < h.Size; start += step {
		end := min(start+step, h.Size)
		h.parts = append(h.parts, Part{Start: start, End: end, Bytes: end - start})
	}
}

// declare takes a header's word for the vertices, unless they cannot fit.
func (h *head) declare(first, count uint64) error {
	switch memory := h.options.Memory; {
	case count == 0:
		return flaw("is empty: its header declares no vertices")
	case count > MaxVertices:
		return flawf("the header promises %d vertices; the limit is %d", count, uint64(MaxVertices))
	case memory > 0 && count*bytesPerVertex > memory:
		return flawf("the header promises %d vertices, which need at least %d MiB of memory; %d MiB are available", count, count*bytesPerVertex>>20, memory>>20)
	}
	h.First, h.Count = first, count
	h.LastFrom, h.LastTo = first+count-1, first+count-1
	return nil
}

// expect takes a header's word for a count of things of at least the given bytes, unless the file cannot hold them.
func (h *head) expect(count uint64, unit string, bytesEach uint64) (promise, error) {
	if size := h.size(); size >= 0 && count > uint64(size-h.Start+1)/bytesEach {
		return promise{}, flawf("the file is cut short: the header promises %d %s, which its %d bytes cannot hold", count, unit, size)
	}
	if count > maxEdges {
		return promise{}, flawf("the header promises %d %s; the limit is %d", count, unit, uint64(maxEdges))
	}
	return promise{count, unit}, nil
}

// expectEdges is expect for the entries. It also refuses more of them than the memory has bytes.
func (h *head) expectEdges(count uint64, unit string, bytesEach uint64) (err error) {
	if h.Entries, err = h.expect(count, unit, bytesEach); err != nil {
		return err
	}
	if memory := h.options.Memory; memory > 0 && count > memory {
		return flawf("the header promises %d %s, which cannot fit the %d MiB of memory available", count, unit, memory>>20)
	}
	if h.edges = count; h.BothWays {
		h.edges /= 2
	}
	return nil
}
