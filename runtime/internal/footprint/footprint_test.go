package footprint

import (
	"os"
	"os/exec"
	"testing"

	"github.com/numagraph/numagraph/shm"
)

const size = 64 << 20

func near(got, want int64) bool { return got > want-size/4 && got < want+size/4 }

func TestSharedPagesCountOnce(t *testing.T) {
	heap, err := shm.NewHeap()
	if err != nil {
		t.Fatal(err)
	}
	defer heap.Close()
	meter := NewMeter(nil, []*os.File{heap.File()})
	meter.Sample()
	before, resident := meter.Peak(), Of(os.Getpid()).Now
	block, err := heap.Reserve(size)
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		region, err := heap.Map(block)
		if err != nil {
			t.Fatal(err)
		}
		defer region.Unmap()
		for i := 0; i < size; i += 4096 {
			region.Bytes()[i] = 1
		}
	}
	meter.Sample()
	if counted, kernel := meter.Peak()-before, Of(os.Getpid()).Now-resident; !near(counted, size) || !near(kernel, 3*size) {
		t.Errorf("%d bytes in three mappings count as %d here and as %d for the kernel", size, counted, kernel)
	}
}

func TestAPeakBetweenSamplesCounts(t *testing.T) {
	// The shell holds the bytes for a moment, says so, and waits.
	child := exec.Command("sh", "-c", `read -r _; big=$(head -c 33554432 /dev/zero | tr '\0' x); unset big; echo; read -r _`)
	in, _ := child.StdinPipe()
	out, _ := child.StdoutPipe()
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	defer child.Wait()
	defer in.Close()
	meter := NewMeter([]int{child.Process.Pid}, nil)
	meter.Sample()
	before := meter.Peak()
	if _, err := in.Write([]byte("\n")); err != nil {
		t.Fatal(err)
	}
	if _, err := out.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	if meter.Sample(); meter.Peak()-before < 30<<20 {
		t.Errorf("the peak grew by only %d bytes", meter.Peak()-before)
	}
}
