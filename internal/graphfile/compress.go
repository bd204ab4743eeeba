package graphfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// compressionOf names the compression whose magic number starts data.
func compressionOf(data []byte) string {
	switch {
	case hasPrefix(data, "\x1f\x8b\x08"):
		return "gzip"
	case hasPrefix(data, "\x28\xb5\x2f\xfd"), hasPrefix(data, "\x50\x2a\x4d\x18"): // a frame, or the skippable one of pzstd
		return "zstd"
	case hasPrefix(data, "BZh") && len(data) > 4 && (hasPrefix(data[4:], "1AY&SY") || hasPrefix(data[4:], "\x17rE8P\x90")):
		return "bzip2"
	}
	return ""
}

func hasPrefix(data []byte, prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }

func decompress(r io.Reader, compression string) io.Reader {
	if compression == "" {
		return r
	}
	d := &decompressor{name: compression}
	buffered := bufio.NewReaderSize(r, 64<<10)
	switch compression {
	case "gzip":
		d.content, d.err = gzip.NewReader(buffered)
	case "zstd":
		// With a concurrency of 1 the decoder starts no goroutine and needs no Close.
		d.content, d.err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
	default:
		d.content = bzip2.NewReader(buffered)
	}
	return d
}

// decompressor puts a library's errors into the user's terms.
type decompressor struct {
	name    string
	content io.Reader
	err     error
}

func (d *decompressor) Read(p []byte) (n int, err error) {
	if d.err == nil {
		n, d.err = d.content.Read(p)
	}
	switch {
	case d.err == nil || d.err == io.EOF || isFlaw(d.err):
		return n, d.err
	case errors.Is(d.err, io.ErrUnexpectedEOF):
		return n, errEndsEarly(d.name)
	}
	return n, flawf("the %s data is damaged (%v)", d.name, d.err)
}

func errEndsEarly(compression string) error {
	return flawf("the file is cut short: its %s data ends early", compression)
}

// readAhead reads in a goroutine of its own, so that decompressing and parsing overlap.
type readAhead struct {
	source  io.Closer
	full    chan []byte
	free    chan []byte
	stop    chan struct{}
	err     error // set before full is closed
	current []byte
	taken   int
}

func newReadAhead(source io.ReadCloser) *readAhead {
	const buffers = 3
	a := &readAhead{source: source, full: make(chan []byte, buffers), free: make(chan []byte, buffers), stop: make(chan struct{})}
	for range buffers {
		a.free <- make([]byte, bufferSize)
	}
	go a.produce(source)
	return a
}

func (a *readAhead) produce(source io.Reader) {
	defer close(a.full)
	for a.err == nil {
		select {
		case <-a.stop:
			return
		case buffer := <-a.free:
			n, ended, err := fill(source, buffer[:cap(buffer)])
			a.full <- buffer[:n]
			if a.err = err; ended {
				a.err = io.EOF
			}
		}
	}
}

func (a *readAhead) Read(p []byte) (int, error) {
	for a.taken == len(a.current) {
		next, ok := <-a.full
		if !ok {
			return 0, a.err
		}
		if a.current != nil {
			a.free <- a.current
		}
		a.current, a.taken = next, 0
	}
	n := copy(p, a.current[a.taken:])
	a.taken += n
	return n, nil
}

// Close does not wait for the goroutine, which may be blocked on a pipe whose writer is idle.
func (a *readAhead) Close() error {
	close(a.stop)
	return a.source.Close()
}
