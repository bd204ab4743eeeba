package prepared_test

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/numagraph/numagraph/internal/fault"
	"github.com/numagraph/numagraph/runtime/internal/build"
	"github.com/numagraph/numagraph/runtime/internal/ingest"
)

var bothWays = job{shape: shapes[0], build: build.Options{Out: true, In: true, Weights: build.LeastWeight}}

func fixture(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/version1.ngr")
	must(t, err)
	return data
}

func loadBytes(t *testing.T, data []byte, j job) ([]string, error) {
	path := filepath.Join(t.TempDir(), "bad.ngr")
	must(t, os.WriteFile(path, data, 0o666))
	lines, _, err := load(path, j)
	if err != nil && (!errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "bad.ngr")) {
		t.Fatalf("not refused as bad input by name: %v", err)
	}
	return lines, err
}

func TestEveryDamagedByteIsRefused(t *testing.T) {
	data := fixture(t)
	for at := range data {
		changed := slices.Clone(data)
		changed[at] ^= 1 << (at % 8)
		if _, err := loadBytes(t, changed, bothWays); err == nil {
			t.Errorf("a change of byte %d went unnoticed", at)
		}
	}
	newer := slices.Clone(data)
	newer[8] = 2
	for want, bad := range map[string][]byte{"version 2": newer, "cut short": data[:len(data)-1], "is cut short": data[:20], "promises": append(data, 0)} {
		if _, err := loadBytes(t, bad, bothWays); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// reseal makes the checksums of a file of one block right again, as the manual defines them.
func reseal(data []byte) []byte {
	data, table := slices.Clone(data), crc32.MakeTable(crc32.Castagnoli)
	if len(data) >= 68 {
		binary.LittleEndian.PutUint32(data[60:], crc32.Checksum(data[:60], table))
		binary.LittleEndian.PutUint32(data[len(data)-4:], crc32.Checksum(data[:len(data)-4], table))
	}
	return data
}

// demandSound lets a file be refused, or be a graph whose in-lists mirror its out-lists.
func demandSound(t *testing.T, data []byte, j job) {
	lines, err := loadBytes(t, reseal(data), j)
	balance := 0
	for _, line := range lines {
		if strings.HasPrefix(line, "out ") {
			balance++
		} else if strings.HasPrefix(line, "in ") {
			balance--
		}
	}
	if err == nil && balance != 0 {
		t.Fatalf("accepted lists that do not match: %q", lines)
	}
}

func TestForgedListsAreRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, undirected := range []bool{false, true} {
		data, err := os.ReadFile(prepare(t, randomEdges(r, "%d", false), shapes[0], ingest.Options{Undirected: undirected}))
		must(t, err)
		n, m := int(binary.LittleEndian.Uint64(data[16:])), int(binary.LittleEndian.Uint64(data[24:]))
		positions := 64 + 8*n
		words := n + 2*(n+1) + m // the positions, and the starts and targets of the out-lists
		for range 60 {
			forged, j := slices.Clone(data), bothWays
			at := r.IntN(words)
			j.shape = pick(r, shapes[:2]...)
			word := forged[positions+4*at:]
			was := binary.LittleEndian.Uint32(word)
			binary.LittleEndian.PutUint32(word, was^pick[uint32](r, 1, 2, 64, 1<<31))
			if !undirected && at >= n && at < words-m {
				demandSound(t, forged, j) // moved starts may just make the out-lists another graph
				continue
			}
			j.build.In = r.IntN(2) == 0
			if _, err := loadBytes(t, reseal(forged), j); err == nil {
				t.Errorf("the word at byte %d was changed from %d unnoticed", len(forged)-len(word), was)
			}
		}
	}
}

func FuzzResealedFile(f *testing.F) {
	data := fixture(f)
	f.Add(data)
	for at := 12; at < len(data); at += 5 {
		changed := slices.Clone(data)
		changed[at]++
		f.Add(changed)
	}
	f.Fuzz(func(t *testing.T, data []byte) { demandSound(t, data, bothWays) })
}
