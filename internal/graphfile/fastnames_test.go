package graphfile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestStopsAreSeparatorsAndControlBytes(t *testing.T) {
	r, text := rand.New(rand.NewPCG(5, 6)), make([]byte, 256*stopsAtOnce)
	for i := range text {
		text[i] = byte(r.Uint32())
	}
	for _, mark := range []func(stops, text []byte, separator byte) bool{markStops, markStopsGo} {
		for _, separator := range []byte{' ', '\t', ',', '|', 0xa7} {
			stops := make([]byte, len(text)/8)
			if mark(stops, text, separator) {
				t.Fatal("random bytes pass for ASCII")
			}
			for i, c := range text {
				if marked := stops[i/8]>>(i%8)&1 == 1; marked != (c < ' ' || c == separator) {
					t.Fatalf("with the separator %q, marking %q gives %v", separator, c, marked)
				}
			}
		}
	}
}

func TestOneHighByteIsNoASCII(t *testing.T) {
	for _, mark := range []func(stops, text []byte, separator byte) bool{markStops, markStopsGo} {
		for at := range 2*stopsAtOnce + 1 {
			text := bytes.Repeat([]byte{0x7f}, 2*stopsAtOnce)
			copy(text[at:], "\x80")
			if ascii := mark(make([]byte, len(text)/8), text, ' '); ascii != (at == len(text)) {
				t.Fatalf("for %q, ASCII is %v", text, ascii)
			}
		}
	}
}

// drawNames returns lines of two names in a random layout, and their edges.
func drawNames(r *rand.Rand, lines int) (text []byte, edges []string) {
	separator := []string{" ", "\t", ",", ";"}[r.IntN(4)]
	end := []string{"\n", "\r\n", "\r"}[r.IntN(3)]
	longest := []int{2, 26, 70}[r.IntN(3)]
	letter := []string{"v", "é"}[r.IntN(2)]
	name := func() string { return fmt.Sprint(letter, strings.Repeat("x", r.IntN(longest)), r.IntN(100)) }
	text = []byte("source" + separator + "target" + end)
	for range lines {
		from, to := name(), name()
		text = append(text, from+separator+to+end...)
		edges = append(edges, from+">"+to)
	}
	return text, edges
}

func TestNamesOfManyBlocksAreReadAsWritten(t *testing.T) {
	r, folder := rand.New(rand.NewPCG(7, 7)), t.TempDir()
	for trial := range 16 {
		text, want := drawNames(r, 15000)
		if trial%2 == 0 {
			text = bytes.TrimSpace(text)
		}
		if got := edgesOf(mustRead(t, Options{}, writeIn(folder, "g", text))); !slices.Equal(got, want) {
			t.Fatalf("trial %d misreads the file that starts with %q", trial, text[:100])
		}
	}
}

func TestNamesWithOneFlawAgreeWithTheTolerantParser(t *testing.T) {
	r, folder := rand.New(rand.NewPCG(8, 8)), t.TempDir()
	strays := []string{"", " ", "\t", ",", ";", "\r", "\n", "\r\r\n", "\n#", "\n%", "\"", "\x00", "\v", "\x1a", "\x7f", "\xa0", "\xe9",
		noBreakSpace, byteOrderMark, "\nNA,NA\n", "\n\"a\",\"b\"\n", "\nsource,target\n", "\nsource target\r\n", "\n,a\n", ",\n"}
	for trial := range 1000 {
		text, _ := drawNames(r, 12)
		at := len(text)/2 + r.IntN(len(text)/2-2)
		if trial%2 == 0 {
			at += max(bytes.IndexAny(text[at:len(text)-3], " \t,;\r\n"), 0) + r.IntN(2) // at either end of a name
		}
		text = slices.Replace(text, at, at+r.IntN(2), []byte(strays[r.IntN(len(strays))])...)
		compareParsers(t, writeIn(folder, "g", text), fuzzOptions[trial/2%2])
	}
}
