package topology_test

import (
	"fmt"
	"log"

	"github.com/numagraph/numagraph/topology"
)

func ExampleMachine_Place() {
	machine, err := topology.Discover()
	if err != nil {
		log.Fatal(err)
	}
	placement := machine.Place(4, 15)
	fmt.Println(len(placement.Workers), "workers of", placement.Threads, "threads")
	// Output: 4 workers of 15 threads
}

func ExamplePin() {
	machine, err := topology.Discover()
	if err != nil {
		log.Fatal(err)
	}
	worker := machine.Place(0, 0).Workers[0]
	done := make(chan error)
	go func() {
		if err := topology.Pin(worker.CPUs[0]); err != nil {
			done <- err
			return
		}
		// From here on, the pages that this goroutine touches first are local.
		done <- topology.Prefer(worker.MemoryNode)
	}()
	fmt.Println(<-done)
	// Output: <nil>
}

func ExampleMachine_Measure() {
	machine, err := topology.Discover()
	if err != nil {
		log.Fatal(err)
	}
	speed, err := machine.Measure()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("remote reads take %.1f times as long\n", speed.Local.RandomRead/speed.Remote.RandomRead)
}
