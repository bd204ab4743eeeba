//go:build !amd64

package graphfile

func markStops(stops, text []byte, separator byte) (ascii bool) {
	return markStopsGo(stops, text, separator)
}

// plainNames leaves every line to names.
func (f *fast) plainNames(_ []byte, at int) int { return at }
