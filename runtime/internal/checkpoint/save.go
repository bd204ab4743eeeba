package checkpoint

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/numagraph/numagraph/runtime/internal/team"
)

// blockSize is where a block ends, once its last record is whole.
const blockSize = 1 << 20

// Save replaces the file at path by a checkpoint of the state. It is collective.
// An error ends the job and leaves the old file as it was.
//
// The new file has a name while it is written, as workers on other machines
// must open it. The name is fixed, so a killed job's is reused by the next.
func (s *State) Save(t *team.Thread, path string, run Run, at Position) {
	partial := path + ".partial"
	agree := func(err error) {
		if err != nil {
			err = fmt.Errorf("--checkpoint %s: cannot be saved: %w", path, err)
		}
		if t.Any(err != nil) && t.ID == 0 {
			os.Remove(partial)
		}
		t.Agree(err, 0)
	}
	var err error
	if t.ID == 0 {
		err = os.WriteFile(partial, nil, 0o666)
	}
	agree(err)

	offset, end := s.place(t)
	blocks, err := s.writeBlocks(partial, offset)
	agree(err)
	if all := team.AllGather(t, blocks); t.ID == 0 {
		index := Index{Run: s.Describe(run), Position: at, Blocks: slices.Concat(all...)}
		for _, number := range s.Numbers {
			index.Numbers = append(index.Numbers, *number)
		}
		err = commit(partial, path, end, index)
	}
	agree(err)
}

// place returns where this thread's records start, and where the last thread's end.
func (s *State) place(t *team.Thread) (offset, end int64) {
	var size int64
	for v := range s.Rows {
		size += int64(s.recordSize(s.edges(v)))
	}
	end = headerSize
	for thread, size := range team.AllGather(t, []int64{size}) {
		if thread == t.ID {
			offset = end
		}
		end += size[0]
	}
	return offset, end
}

func (s *State) writeBlocks(path string, offset int64) (blocks []block, err error) {
	err = update(path, func(f *os.File) error {
		var records []byte
		for v := range s.Rows {
			if records = s.appendRecord(records, v); len(records) < blockSize && v < len(s.Rows)-1 {
				continue
			}
			b, err := writeBlock(f, offset, records)
			if err != nil {
				return err
			}
			blocks, offset, records = append(blocks, b), offset+b.Size, records[:0]
		}
		return nil
	})
	return blocks, err
}

// update returns once what write has written to the file is on the disk.
func update(path string, write func(*os.File) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return cmp.Or(write(f), f.Sync(), f.Close())
}

func commit(partial, path string, end int64, index Index) error {
	if err := update(partial, func(f *os.File) error { return writeIndex(f, end, index) }); err != nil {
		return err
	}
	if err := os.Rename(partial, path); err != nil {
		return err
	}
	// Not every file system can sync a folder, and either name holds a whole checkpoint.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		folder.Sync()
		folder.Close()
	}
	return nil
}
