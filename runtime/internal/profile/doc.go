// Package profile writes a worker's pprof files.
package profile
