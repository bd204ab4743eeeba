package graphfile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"
	"testing"
)

func TestFolderOfParts(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"_SUCCESS": "", ".part-0.csv.crc": "crc\x00\x01", "README.md": "About these files", "_temporary/x": "9,9",
		"part-0.csv": "", "part-1.csv": "dst,src\n1,0\n", "part-2.csv": "dst,src\n",
		"part-3.csv.gz": string(gzipped([]byte("src,dst\nb,c\nc,1\n"))), "part-4.csv": "3,2\n", "year=2020/part-0.csv": "dst,src\n5,4\n",
	} {
		writeIn(folder, name, content)
	}
	expectEdges(t, mustRead(t, keep, folder), "0>1 b>c c>1 2>3 4>5")
	writeIn(folder, "main.py", "import os\n")
	expectRefusal(t, refusal(keep, folder), "folder|main.py")
}

func TestSeveralFiles(t *testing.T) {
	plain, weighted := write(t, "a", "0 1\n"), write(t, "b", "1 2 5\n")
	expectEdges(t, mustRead(t, keep, plain, weighted), "0>1:1 1>2:5")
	expectEdges(t, mustRead(t, keep, write(t, "a", "% bip unweighted\n1 1\n"), write(t, "b", "2 1\n")), "L1>R1 L2>R1")
	expectRefusal(t, refusal(keep, plain, write(t, "c", littleEndian([]uint32{0, 1}))), "one format")
	expectRefusal(t, refusal(keep, plain, write(t, "c", "p sp 2 1\na 1 2 3\n")), "whole graph")
	expectRefusal(t, refusal(keep, plain, write(t, "c", "1 2\n3\n")), "/c: line 2")
}

func TestBzip2AndJoinedStreams(t *testing.T) {
	expectEdges(t, mustRead(t, keep, "testdata/path.el.bz2"), "0>1:2.5 1>2:3")
	joined := append(gzipped([]byte("0 1\n")), gzipped([]byte("1 2\n"))...)
	expectEdges(t, mustRead(t, keep, write(t, "g.gz", joined)), "0>1 1>2")
}

func TestStandardInput(t *testing.T) {
	defer func(real *os.File) { os.Stdin = real }(os.Stdin)
	os.Stdin = must(os.Open(write(t, "g", "skipped\n0 1\n")))
	defer os.Stdin.Close()
	must(os.Stdin.Seek(int64(len("skipped\n")), 0))
	expectEdges(t, mustRead(t, keep, "-"), "0>1")
}

func TestFIFOIsPinnedToItsOpener(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	go os.WriteFile(path, []byte("0 1\n"), 0)
	s := must(Open([]string{path}, keep))
	defer s.Close()
	if expectEdges(t, must(s.ReadAll()), "0>1"); !s.Parts[0].Pinned {
		t.Fatal("the part is not pinned")
	}
	_, err := s.ReadAll()
	expectRefusal(t, err, "only once")
}

func TestLineNumberInALatePart(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		text := []byte("title" + end + "src dst" + end + strings.Repeat("1000000000000 2000000000000"+end, 160000) + "oops" + end)
		for _, content := range [][]byte{text, gzipped(text)} {
			s := must(Open([]string{write(t, "g", content)}, keep))
			_, err := s.NewReader().Read(len(s.Parts)-1, func(*Batch) error { return nil })
			expectRefusal(t, err, `line 160003 ("oops")`)
		}
	}
}

func TestFileThatShrinks(t *testing.T) {
	for _, content := range []string{strings.Repeat(manyEdges, 4), strings.Repeat(string(littleEndian([]uint32{1, 2, 3, 4})), 40000)} {
		path := write(t, "g", content)
		s := must(Open([]string{path}, keep))
		_, err := s.NewReader().Read(0, func(*Batch) error { return os.Truncate(path, 200<<10) })
		expectRefusal(t, err, "shrank")
		_, err = s.ReadAll()
		expectRefusal(t, err, "shrank")
	}
}

func TestErrorOfTheReceiverPassesUnchangedAndNothingStaysOpen(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // or finalizers would hide a leak
	stop := errors.New("stop")
	text := []byte(strings.Repeat(manyEdges, 9))
	paths := []string{write(t, "g", text), write(t, "g", gzipped(text)), write(t, "g", gzipped(parquetOf([]testEdge{{1, 2, 3}})))}
	before := len(must(os.ReadDir("/proc/self/fd")))
	for _, path := range paths {
		s := must(Open([]string{path}, keep))
		if _, err := s.NewReader().Read(0, func(*Batch) error { return stop }); err != stop {
			t.Errorf("got %v", err)
		}
		s.Close()
	}
	if after := len(must(os.ReadDir("/proc/self/fd"))); after > before {
		t.Errorf("%d descriptors leaked", after-before)
	}
}

func TestLinesAllocateNothing(t *testing.T) {
	for _, line := range []string{"1 2 0.5\n", "ab,cd,1.2345678901234567e-5\r\n", `"1";"2";"1.000,5"` + "\n"} {
		r := must(Open([]string{write(t, "g", strings.Repeat(line, 30000))}, need)).NewReader()
		if n := testing.AllocsPerRun(2, func() { must(r.Read(0, func(*Batch) error { return nil })) }); n > 30 {
			t.Errorf("%q: %v allocations", line, n)
		}
	}
}
