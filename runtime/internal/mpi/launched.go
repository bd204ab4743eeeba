package mpi

import (
	"os"
	"strconv"
)

// Launched reports whether the mpirun of Open MPI or of the MPICH family started this process, and as which rank.
func Launched() (rank int, launched bool) {
	variable := "OMPI_COMM_WORLD_RANK"
	if os.Getenv("MPI_LOCALNRANKS") != "" {
		variable = "PMI_RANK"
	}
	rank, err := strconv.Atoi(os.Getenv(variable))
	return rank, err == nil
}

// Wired reports whether this process can join an MPI job. Slurm's srun may
// offer that to every task, whether it is meant as a rank or not.
func Wired() bool {
	_, launched := Launched()
	return launched || os.Getenv("PMI_RANK") != "" || os.Getenv("PMIX_RANK") != ""
}
