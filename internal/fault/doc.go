// Package fault tells the user's mistakes from failures of the run, which is
// what decides between exit status 2 and exit status 1.
package fault
