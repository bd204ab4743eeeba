package ngr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/internal/graphfile"
	"github.com/numagraph/numagraph/shm"
)

// File is a prepared file whose header is sound. Its methods may be called from many threads.
type File struct {
	Name string
	Header
	Layout Layout

	file *os.File
}

// Open checks the header, and that the file is as long as the header says.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Input(err)
	}
	f := &File{Name: path, file: file}
	if err := f.readHeader(); err != nil {
		file.Close()
		return nil, err
	}
	return f, nil
}

// Close closes the file.
func (f *File) Close() { f.file.Close() }

// Damaged returns the error for a file that breaks the format.
func (f *File) Damaged(format string, args ...any) error {
	return fault.Inputf("%s: the prepared file is damaged: %s; convert the graph again", f.Name, fmt.Sprintf(format, args...))
}

func (f *File) readHeader() error {
	data := make([]byte, HeaderBytes)
	if err := Read(f, data, 0, 0); err != nil {
		return err
	}
	if string(data[:len(magic)]) != magic {
		return fault.Inputf("%s: is not a prepared file", f.Name)
	}
	// A later version may have another header, so its number is believed unchecked.
	found := binary.LittleEndian.Uint32(data[len(magic):])
	if found > version {
		return fault.Inputf("%s: is a prepared file of version %d, and this release reads up to version %d: use a newer release, or convert the graph again", f.Name, found, version)
	}
	_, _ = binary.Decode(data[len(magic)+4:], binary.LittleEndian, &f.Header) // data is long enough
	if string(f.Encode()) != string(data) {
		return f.Damaged("its header fails its checksum")
	}
	const most = 1 << 48
	if f.Flags&^knownFlags != 0 || f.Vertices == 0 || f.Vertices > graphfile.MaxVertices || f.Entries > most || f.TextBytes > most ||
		f.WeightBytes != 0 && f.WeightBytes != 4 && f.WeightBytes != 8 || !f.Has(Named) && f.TextBytes != 0 {
		return f.Damaged("its header makes no sense")
	}
	f.Layout = f.Header.Layout()
	info, err := f.file.Stat()
	switch {
	case err != nil:
		return err
	case info.Size() < f.Layout.Size:
		return f.Damaged("it is cut short, at %d of %d bytes", info.Size(), f.Layout.Size)
	case info.Size() > f.Layout.Size:
		return f.Damaged("it has %d bytes where its header promises %d", info.Size(), f.Layout.Size)
	}
	return nil
}

// Item is what the file's arrays hold. Both supported processors are little-endian, like the file.
type Item interface {
	byte | uint32 | uint64 | float32 | float64
}

// Read fills into from the array at the given offset, starting with its first-th item.
func Read[T Item](f *File, into []T, array int64, first uint64) error {
	if len(into) == 0 {
		return nil
	}
	data := shm.Bytes(into)
	_, err := f.file.ReadAt(data, array+int64(first)*int64(len(data)/len(into)))
	if errors.Is(err, io.EOF) {
		return f.Damaged("it is cut short")
	}
	return err
}

// Checksums returns those of the blocks from lo up to hi, as they are in file now.
func (l Layout) Checksums(file io.ReaderAt, lo, hi int) ([]uint32, error) {
	if lo == hi {
		return nil, nil
	}
	sums, buffer := make([]uint32, hi-lo), make([]byte, min(BlockBytes, l.Table))
	for i := range sums {
		at := int64(lo+i) * BlockBytes
		block := buffer[:min(BlockBytes, l.Table-at)]
		if _, err := file.ReadAt(block, at); err != nil {
			return nil, err
		}
		sums[i] = crc32.Checksum(block, castagnoli)
	}
	return sums, nil
}

// CheckBlocks compares the blocks from lo up to hi with their checksums.
func (f *File) CheckBlocks(lo, hi int) error {
	stored := make([]uint32, hi-lo)
	if err := Read(f, stored, f.Layout.Table, uint64(lo)); err != nil {
		return err
	}
	found, err := f.Layout.Checksums(f.file, lo, hi)
	if errors.Is(err, io.EOF) {
		return f.Damaged("it is cut short")
	}
	for i, sum := range found {
		if sum != stored[i] {
			return f.Damaged("the block at byte %d fails its checksum", int64(lo+i)*BlockBytes)
		}
	}
	return err
}
