//go:build !mpi

package runtime

import (
	"context"
	"errors"
	"os"

	"github.com/numagraph/numagraph/runtime/internal/mpi"
)

// lead is Main in an executable that has no MPI, of which mpirun would start unrelated copies.
func lead(main func() int) int {
	rank, launched := mpi.Launched()
	switch {
	case !launched:
		return main()
	case rank > 0:
		// A failure here could make mpirun end rank 0 before it has spoken.
		return 0
	}
	return refuse(errors.New(os.Args[0] + " was built without MPI: under mpirun, use the worker from go build -tags mpi ./cmd/worker"))
}

func (l *launch) checkRanks(Description) error { return nil }

func (l *launch) employ(ctx context.Context) (replies [][]byte, peak int64, err error) {
	return l.employProcesses(ctx)
}
