package triad

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/numagraph/numagraph/spmv"
)

// randomLists has lists of every length up to longest, so they end at each place in a block.
func randomLists(vertices, longest int, directed bool) *oriented {
	random := rand.New(rand.NewPCG(1, 2))
	g := &oriented{starts: []int{0}}
	for v := range vertices {
		list := random.Perm(vertices)[:v%(longest+1)]
		slices.Sort(list)
		for _, u := range list {
			g.above = append(g.above, uint32(u))
		}
		g.starts = append(g.starts, len(g.above))
	}
	g.above = append(g.above, make([]uint32, slack)...)
	for i := 0; directed && i < len(g.above); i++ {
		g.edges = append(g.edges, uint8(1+random.IntN(2)))
	}
	return g
}

// fenced returns a copy of items that ends at a page which nobody may touch.
func fenced[T any](t *testing.T, items []T) []T {
	if items == nil {
		return nil
	}
	page, size := os.Getpagesize(), len(items)*int(unsafe.Sizeof(items[0]))
	end := (size + page - 1) / page * page
	memory, err := unix.Mmap(-1, 0, end+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	if err := unix.Mprotect(memory[end:], unix.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	return append(unsafe.Slice((*T)(unsafe.Pointer(&memory[end-size])), len(items))[:0], items...)
}

// vectorKernels returns those that this processor has, by name.
func vectorKernels() map[string]kernel {
	kernels := map[string]kernel{}
	for _, name := range []string{"avx2", "avx512"} {
		var k spmv.Kernel
		if k.Set(name) == nil && vectorKernel(k) != nil {
			kernels[name] = vectorKernel(k)
		}
	}
	return kernels
}

func allKernels() map[string]kernel {
	kernels := vectorKernels()
	kernels["go"] = new(marks).closeTriangles
	return kernels
}

func TestKernelGoIsNoAssembly(t *testing.T) {
	if vectorKernel(spmv.Go) != nil {
		t.Error("the kernel go has a vector kernel")
	}
}

// closeByPairs is a kernel that looks up every pair of entries.
func closeByPairs(g *oriented, lo, hi int, middle, top []uint32) (lowest uint64) {
	edges := func(entry int) uint32 {
		if g.edges == nil {
			return 1
		}
		return uint32(g.edges[entry])
	}
	for i, v := range g.above[lo:hi] {
		for j, w := range g.above[lo:hi] {
			if at, found := slices.BinarySearch(g.above[g.starts[v]:g.starts[v+1]], w); found {
				lowest += uint64(edges(g.starts[v] + at))
				middle[i] += edges(lo + j)
				top[j] += edges(lo + i)
			}
		}
	}
	return lowest
}

func TestKernelsEqualASearchOfAllPairs(t *testing.T) {
	for _, directed := range []bool{false, true} {
		g, total := randomLists(300, 130, directed), uint64(0)
		g.starts, g.above, g.edges = fenced(t, g.starts), fenced(t, g.above), fenced(t, g.edges)
		kernels := allKernels()
		for v, lo := range g.starts[:len(g.starts)-1] {
			hi := g.starts[v+1]
			if lo == hi {
				continue
			}
			room := hi - lo + slack
			want := make([]uint32, 2*room)
			lowest := closeByPairs(g, lo, hi, want[:room], want[room:])
			for name, closeTriangles := range kernels {
				got := fenced(t, make([]uint32, 2*room))
				if closeTriangles(g, lo, hi, got[:room], got[room:]) != lowest || !slices.Equal(got, want) {
					t.Fatalf("%s is wrong at vertex %d, directed %v:\n%v\n%v", name, v, directed, got, want)
				}
			}
			total += lowest
		}
		if total == 0 {
			t.Error("the lists have nothing in common")
		}
	}
}

func BenchmarkCloseTriangles(b *testing.B) {
	g := randomLists(2000, 40, false)
	middle, top := make([]uint32, 40+slack), make([]uint32, 40+slack)
	for name, closeTriangles := range allKernels() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for v, hi := range g.starts[1:] {
					if lo := g.starts[v]; lo < hi {
						closeTriangles(g, lo, hi, middle, top)
					}
				}
			}
		})
	}
}
