// Package memfile makes files that lie in memory and have no path, so that
// nothing is left of them when their last descriptor closes.
package memfile
