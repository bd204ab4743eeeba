//go:build !amd64

package graphfile

func markStops(stops, text []byte, separator byte) { markStopsGo(stops, text, separator) }
