package graphfile

import (
	"math/rand/v2"
	"testing"
)

func TestStopsAreSeparatorsAndControlBytes(t *testing.T) {
	r, text := rand.New(rand.NewPCG(5, 6)), make([]byte, 256*stopsAtOnce)
	for i := range text {
		text[i] = byte(r.Uint32())
	}
	for _, mark := range []func(stops, text []byte, separator byte){markStops, markStopsGo} {
		for _, separator := range []byte{' ', '\t', ',', '|', 0xa7} {
			stops := make([]byte, len(text)/8)
			mark(stops, text, separator)
			for i, c := range text {
				if marked := stops[i/8]>>(i%8)&1 == 1; marked != (c < ' ' || c == separator) {
					t.Fatalf("with the separator %q, marking %q gives %v", separator, c, marked)
				}
			}
		}
	}
}
