package shm

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// eachRegion visits private and shared regions of sizes around every boundary.
func eachRegion(t *testing.T, visit func(t *testing.T, r *Region)) {
	heap := must(NewHeap())
	defer heap.Close()
	for _, size := range []int64{0, 1, pageSize, 3*pageSize + 5, largeRegion - 1, largeRegion, 3*hugePage + 17} {
		for kind, r := range map[string]*Region{"private": must(Private(size)), "shared": must(heap.Map(must(heap.Reserve(size))))} {
			t.Run(fmt.Sprint(kind, size), func(t *testing.T) {
				if int64(len(r.Bytes())) != size {
					t.Fatalf("the region has %d bytes", len(r.Bytes()))
				}
				visit(t, r)
			})
			if err := r.Unmap(); err != nil {
				t.Error(err)
			}
		}
	}
}

func residentPages(r *Region) int {
	flags := make([]byte, int64(len(r.mapping))/pageSize)
	_, _, _ = unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(unsafe.SliceData(r.mapping))), uintptr(len(r.mapping)), uintptr(unsafe.Pointer(unsafe.SliceData(flags))))
	return bytes.Count(flags, []byte{1})
}

func TestPopulateAndRelease(t *testing.T) {
	eachRegion(t, func(t *testing.T, r *Region) {
		mem := r.Bytes()
		if len(mem) >= largeRegion && uintptr(unsafe.Pointer(&mem[0]))%hugePage != 0 {
			t.Error("a large region is not aligned to a huge page")
		}
		if len(mem) > 0 {
			mem[0] = 7
		}
		r.Populate(0, len(mem))
		if got, want := residentPages(r), len(r.mapping)/int(pageSize); got != want {
			t.Errorf("%d of %d pages are in memory after Populate", got, want)
		}
		if len(mem) > 0 && (mem[0] != 7 || bytes.Count(mem, []byte{0}) != len(mem)-1) {
			t.Error("Populate changed the contents")
		}
		if r.Release(0, len(mem)); residentPages(r) != 0 {
			t.Errorf("%d pages are in memory after Release", residentPages(r))
		}
	})
}

func TestReleaseSparesPartialPages(t *testing.T) {
	eachRegion(t, func(t *testing.T, r *Region) {
		mem, page := r.Bytes(), int(pageSize)
		if len(mem) <= 3*page {
			return
		}
		r.Populate(0, len(mem))
		want := bytes.Repeat([]byte{1}, len(mem))
		copy(mem, want)
		r.Release(1, 3*page-1)
		if clear(want[page : 2*page]); !bytes.Equal(mem, want) {
			t.Error("Release did not clear exactly the one whole page")
		}
	})
}

func TestNothingLeaks(t *testing.T) {
	held := func() string {
		maps := must(os.ReadFile("/proc/self/maps"))
		return fmt.Sprintf("%d descriptors, %d heap mappings, %d placed ranges",
			len(must(os.ReadDir("/proc/self/fd"))), bytes.Count(maps, []byte("memfd:")), len(Placed()))
	}
	before := held()
	eachRegion(t, func(t *testing.T, r *Region) {
		r.Populate(0, min(1, r.size))
		if held() == before {
			t.Error("the test cannot see what it holds")
		}
	})
	if after := held(); after != before {
		t.Errorf("before: %s; after: %s", before, after)
	}
}

func TestProcessesReserveDisjointBlocks(t *testing.T) {
	if err := (scene{Play: "reserve", Parties: 4, Rounds: 500}).inProcesses(); err != nil {
		t.Fatal(err)
	}
}

func TestSenselessSizesAreErrors(t *testing.T) {
	heap := must(NewHeap())
	defer heap.Close()
	for _, size := range []int64{-1, 1<<63 - 1} {
		_, reserveErr := heap.Reserve(size)
		_, mapErr := heap.Map(Block{Offset: pageSize, Size: size})
		_, privateErr := Private(size)
		if reserveErr == nil || mapErr == nil || privateErr == nil {
			t.Errorf("size %d gave the errors %v, %v, %v", size, reserveErr, mapErr, privateErr)
		}
	}
}

func TestErrorsNameTheUlimit(t *testing.T) {
	if err := (scene{Play: "limits", Parties: 1}).inProcesses(); err != nil {
		t.Fatal(err)
	}
}

// exceedLimits runs in a child, since limits apply to the whole process.
func exceedLimits() error {
	if err := unix.Setrlimit(unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 1 << 20, Max: 1 << 20}); err != nil {
		return err
	}
	heap := must(NewHeap())
	must(heap.Reserve(1 << 19))
	_, fileErr := heap.Reserve(1 << 19)
	if err := unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: 1 << 38, Max: 1 << 38}); err != nil {
		return err
	}
	_, spaceErr := Private(1 << 39)
	if !strings.Contains(fmt.Sprint(fileErr), "ulimit -f") || !strings.Contains(fmt.Sprint(spaceErr), "ulimit -v") {
		return fmt.Errorf("the errors are %v and %v", fileErr, spaceErr)
	}
	return nil
}
