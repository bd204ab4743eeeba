package runtime

import (
	"fmt"
	"os"
	"reflect"
	"sync"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/numagraph/numagraph/runtime/internal/crew"
)

// registered maps the role of each registered program to its struct type.
var registered sync.Map

// Register makes a type of program runnable; the value of p does not matter.
//
// Workers are copies of the running executable. In one that was started for this
// type, Register does the worker's part and never returns. So call it from an
// init function, or first thing in main. Package algos registers its own programs.
func Register(p Program) {
	role := roleOf(p)
	if role == "" {
		panic(fmt.Sprintf("runtime.Register: %T is not a pointer to a named struct", p))
	}
	registered.Store(role, reflect.TypeOf(p).Elem())
	if crew.Role() == role {
		crew.Join(serveLauncher)
	}
}

// Main calls main once for the whole job and exits with the status that it
// returns. Call it from func main, after every Register.
//
// That matters in an executable built with the tag mpi and started by mpirun:
// only rank 0 calls main, and all ranks are the workers of each Run that it makes.
func Main(main func() (status int)) {
	if role := crew.Role(); role != "" {
		os.Exit(refuse(fmt.Errorf("%s was started as a worker for %s, which it does not hold", os.Args[0], role)))
	}
	os.Exit(lead(main))
}

// refuse reports why Main cannot start, and returns the exit status.
func refuse(err error) int {
	fmt.Fprintln(os.Stderr, "numagraph:", err)
	return 2
}

// roleOf returns the name by which all processes know p's type, or "" if it cannot be a program.
func roleOf(p Program) string {
	pointer := reflect.TypeOf(p)
	if pointer == nil || pointer.Kind() != reflect.Pointer || pointer.Elem().Kind() != reflect.Struct || pointer.Elem().Name() == "" {
		return ""
	}
	return pointer.Elem().PkgPath() + "." + pointer.Elem().Name()
}

// parcel is a program on its way to a worker.
type parcel struct {
	Role       string
	Parameters []byte
}

func pack(p Program) (parcel, error) {
	if role := crew.Role(); role != "" {
		return parcel{}, fmt.Errorf("a worker for %s reached Run: call runtime.Register for it from an init function", role)
	}
	role := roleOf(p)
	if _, known := registered.Load(role); !known {
		return parcel{}, fmt.Errorf("the program %T is not registered: call runtime.Register for it from an init function", p)
	}
	parameters, err := msgpack.Marshal(p)
	if err != nil {
		return parcel{}, fmt.Errorf("the exported fields of %T cannot be sent to the workers: %w", p, err)
	}
	return parcel{role, parameters}, nil
}

func (p parcel) unpack() (Program, error) {
	kind, known := registered.Load(p.Role)
	if !known {
		return nil, fmt.Errorf("this executable does not hold the program %s", p.Role)
	}
	program := reflect.New(kind.(reflect.Type)).Interface().(Program)
	if err := msgpack.Unmarshal(p.Parameters, program); err != nil {
		return nil, fmt.Errorf("the parameters of %s: %w", p.Role, err)
	}
	return program, nil
}
