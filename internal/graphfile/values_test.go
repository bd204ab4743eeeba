package graphfile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func valuesOf(path string) (string, error) {
	var pairs []string
	_, err := ReadValues(path, Options{}, func(id []byte, value float64) error {
		if pairs = append(pairs, fmt.Sprintf("%s=%v", id, value)); string(id) == "stranger" {
			return errors.New("no such vertex")
		}
		return nil
	})
	return strings.Join(pairs, " "), err
}

var valueCases = map[string]string{
	"1 0.5\n2 -3\n":                                    "1=0.5 2=-3",
	"\ufeffid,value\r\n\"1\",0.5\r\n2.0,-3":            "1=0.5 2=-3",
	"Priors\n\nKnoten;Wert\n1;0,5\n2;-3\n":             "1=0.5 2=-3",
	"# c\r1\t0,5 \r\r2\t-3\r":                          "1=0.5 2=-3",
	"probability,note,vertex\n0.5,x,1\n-3,y,2\n":       "1=0.5 2=-3",
	"New York\tinf\n007\t1\nZo\xeb\t2\n":               "New York=+Inf 007=1 Zoë=2",
	string(gzipped([]byte("a 1\n"))):                   "a=1",
	utf16(unicode.LittleEndian, unicode.UseBOM, "é 1"): "é=1",
}

func TestValues(t *testing.T) {
	for content, want := range valueCases {
		if got, err := valuesOf(write(t, "v", content)); got != want || err != nil {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
}

func TestValuesRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                    "empty",
		"<html>":              "HTML",
		"\x00\x00\x01\x00":    "binary",
		"1 1\n2\n":            "line 2|an id and a value",
		"1 nan\n":             "line 1|not a number",
		"1 1\n2 abc\n":        "line 2|abc",
		"1\t1,500\n":          "line 1|--decimal",
		"id,value\n1,0,5\n":   "line 2|3 fields",
		"a 1\n\nstranger 2\n": `line 3 ("stranger 2"): no such vertex`,
	} {
		_, err := valuesOf(write(t, "v", content))
		expectRefusal(t, err, want)
	}
}
