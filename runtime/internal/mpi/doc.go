// Package mpi joins the workers of a job through the system's MPI, one worker
// to a rank. It is the second implementation of team.Exchange, and also carries
// the control protocol. Without the build tag mpi it can only tell
// whether MPI started the process.
//
// It uses the calls of MPI 3.0 and keeps the standard's error handler, under
// which a call that fails ends the whole job: so none returns an error here.
package mpi
