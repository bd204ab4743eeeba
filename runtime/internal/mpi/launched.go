package mpi

import "os"

// Launched reports whether mpirun or mpiexec started this process as a rank.
func Launched() bool { return anySet("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS") }

// Wired reports whether this process can join an MPI job. Slurm's srun may
// offer that to every task, whether it is meant as a rank or not.
func Wired() bool { return Launched() || anySet("PMI_RANK", "PMIX_RANK") }

func anySet(variables ...string) bool {
	for _, name := range variables {
		if os.Getenv(name) != "" {
			return true
		}
	}
	return false
}
