// Package crew starts the worker processes of a job on this machine, watches
// them, and sees to it that none outlives the job.
//
// Run is the launcher's half and Join the worker's. A worker is a copy of a Go
// executable that finds its role in its environment, and these descriptors:
//
//	3  the control socket
//	4  a memory file for the Go runtime's last words
//	5… the job's files
package crew
