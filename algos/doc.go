// Package algos holds the built-in algorithms. Each is a [runtime.Program] written
// on the public API of package runtime, and each has a serial checker for
// [runtime.Job.Verify]. Importing the package registers them all.
//
// The fields of a program are its parameters, and a zero field takes its default.
package algos
