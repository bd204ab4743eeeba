// Package crew starts the worker processes of a job on this machine, watches
// them, and sees to it that none outlives the job.
//
// Run is the launcher's half and Join the worker's. A worker is a copy of a Go
// executable that finds its role in its environment. Every descriptor that it
// inherits has the number that it has in the launcher, so a path such as
// /dev/fd/63 means the same in both.
package crew
