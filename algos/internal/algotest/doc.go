// Package algotest runs programs through real worker processes for the tests of
// package algos, and supplies graphs to run them on.
package algotest
