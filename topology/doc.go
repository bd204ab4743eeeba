// Package topology finds the part of the machine that a job may use, and
// places the job's workers and threads on it.
//
// Discover reads the NUMA nodes, cores and caches, cut down by the process's
// affinity, its cgroups and its Slurm allocation. Machine.Place turns that
// into a Placement, a plain value. Each thread then applies its part with Pin
// and Prefer. Machine.Measure times the memory, for cost models.
package topology
