// Package control is the protocol between a job's launcher and its workers.
//
// The launcher sends each worker one order. The worker answers with any number
// of notices and then either its reply or a failure. Orders and replies are
// opaque here. Everything is msgpack, on a socket or over MPI.
package control
