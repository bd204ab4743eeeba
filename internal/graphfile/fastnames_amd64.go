package graphfile

// markStops equals markStopsGo.
//
//go:noescape
func markStops(stops, text []byte, separator byte)
