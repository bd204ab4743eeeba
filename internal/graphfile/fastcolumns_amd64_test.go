package graphfile

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

// The other tests would pass even if the kernels left every line to anyNumbers.
func TestColumnKernelsTakePlainLinesAndStayInTheirBuffer(t *testing.T) {
	if !hasColumnKernels {
		t.Skip("the processor lacks AVX2")
	}
	size := os.Getpagesize()
	pages := must(syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_PRIVATE|syscall.MAP_ANON))
	defer syscall.Munmap(pages)
	page := pages[size : 2*size : 2*size]
	if err := syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"0 1\n", "12345678\t9\r\n", "1, 20, 300\n", "1,18446744073699999999\n", "7 8 9 1700000000\n"} {
		text := strings.Repeat(line, (size-padding)/len(line))
		r := must(Open([]string{write(t, "g", text)}, Options{Columns: "1,2"})).NewReader()
		r.file = r.source.Files[0]
		for _, start := range []int{0, size - padding - len(text)} {
			block := page[start:][:copy(page[start:], text)]
			r.n = 0
			f := r.fastParser()
			at := f.wholeColumns(block, f.anyNumbers(block, 0, lookBack))
			if at != r.n*len(line) || len(block)-at > 64+4*len(line) {
				t.Errorf("%q: %d lines were taken, and %d of %d bytes", line, r.n, at, len(block))
			}
		}
	}
}
