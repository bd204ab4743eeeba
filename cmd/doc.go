// Package cmd turns programs into a command-line tool.
//
// The launcher is this package's Main with the built-in algorithms. A binary
// that passes its own programs gets the same flags, files, reports and help,
// and serves as its own workers.
package cmd
