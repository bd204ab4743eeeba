package shm_test

import (
	"fmt"
	"log"

	"github.com/numagraph/numagraph/shm"
)

func ExampleHeap() {
	heap, err := shm.NewHeap()
	if err != nil {
		log.Fatal(err)
	}
	defer heap.Close()
	block, err := heap.Reserve(8 << 20)
	if err != nil {
		log.Fatal(err)
	}
	// Each process maps the block for itself.
	var views [2][]float64
	for i := range views {
		region, err := heap.Map(block)
		if err != nil {
			log.Fatal(err)
		}
		defer region.Unmap()
		region.Populate(0, len(region.Bytes()))
		views[i] = shm.View[float64](region.Bytes())
	}
	views[0][1000] = 0.85
	fmt.Println(len(views[1]), views[1][1000])
	// Output: 1048576 0.85
}

func ExamplePrivate() {
	region, err := shm.Private(1 << 30)
	if err != nil {
		log.Fatal(err)
	}
	defer region.Unmap()
	counts := shm.View[uint32](region.Bytes())
	counts[7]++
	fmt.Println(counts[7])
	region.Release(0, len(region.Bytes()))
	fmt.Println(counts[7])
	// Output:
	// 1
	// 0
}

func ExampleRing() {
	mem := make([]byte, shm.RingSize(8))
	writer, reader := shm.NewRing(mem), shm.NewRing(mem)
	buffer := make([]byte, 16)
	for rest := []byte("longer than the ring"); len(rest) > 0; {
		rest = rest[writer.Write(rest):]
		fmt.Printf("%q\n", buffer[:reader.Read(buffer)])
	}
	// Output:
	// "longer t"
	// "han the "
	// "ring"
}

func ExampleBarrier() {
	abort := shm.NewAbort(make([]byte, shm.AbortSize))
	barrier := shm.NewBarrier(make([]byte, shm.BarrierSize), 2)
	var parts [2]int
	go func() {
		parts[1] = 2
		_ = barrier.Wait(shm.NewWaiter(abort, true), nil)
	}()
	parts[0] = 1
	err := barrier.Wait(shm.NewWaiter(abort, true), nil)
	fmt.Println(parts, err)
	// Output: [1 2] <nil>
}
