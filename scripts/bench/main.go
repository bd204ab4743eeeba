// Bench measures numagraph beside the GAP Benchmark Suite and prints Markdown tables.
//
//	go run ./scripts/bench -gap ~/gapbs -work /var/tmp/graphs
//
// The two programs take turns on the same graphs, sources and number of
// threads, and every answer that is timed against a peer is checked. GAP must
// be built already. Graphs are generated into the work folder and kept there.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// module is the import path under which the go command finds the binaries to build.
const module = "github.com/numagraph/numagraph"

// bench is the settings of one run of the benchmark.
type bench struct {
	gap, work, launcher, chart string
	scale, rounds              int
	layouts                    []layout
	sections, kernels, graphs  []string

	scratch    string   // for files that are not kept
	gapTunings []string // GAP's environment, once chosen
	findings   map[graph]*findings
}

// section is a part of the benchmark that prints one table.
type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"kernels", (*bench).compareKernels},
	{"process", (*bench).compareProcesses},
	{"paths", (*bench).comparePaths},
	{"spmv", (*bench).compareGraphBLAS},
	{"crowd", (*bench).measureCrowding},
	{"sharing", (*bench).measureSharing},
	{"placement", (*bench).measurePlacements},
	{"mpi", (*bench).measureMPI},
	{"growth", (*bench).measureGrowth},
	{"tiny", (*bench).measureTinyJob},
}

// errUnavailable marks a section that needs something that is not installed.
var errUnavailable = errors.New("not measured")

func main() {
	log.SetFlags(log.Ltime)
	b, err := parseFlags(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	if err := b.run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseFlags(args []string) (*bench, error) {
	b := &bench{layouts: []layout{{1, 2}, {2, 1}}, findings: map[graph]*findings{}}
	set := flag.NewFlagSet("bench", flag.ExitOnError)
	set.StringVar(&b.gap, "gap", "", "`folder` of a built GAP Benchmark Suite")
	set.StringVar(&b.work, "work", filepath.Join(os.TempDir(), "numagraph-bench"), "`folder` that keeps the graphs: 20 GB at scale 22")
	set.StringVar(&b.launcher, "launcher", "", "`binary` to measure (default: built from this checkout)")
	set.StringVar(&b.chart, "chart", "", "draw the kernels' ratios in this SVG `file`")
	set.IntVar(&b.scale, "scale", 22, "graphs have 2^`S` vertices; triangles use S-2, growth S-2 to S+2")
	set.IntVar(&b.rounds, "rounds", 3, "turns that each program takes per cell, each from another source")
	set.Func("layouts", "`SOCKETSxTHREADS,...` with equal products, which is the peer's thread count (default 1x2,2x1)",
		func(text string) (err error) { b.layouts, err = parseLayouts(text); return err })
	subset(set, &b.sections, "sections", names(sections, func(s section) string { return s.name }))
	subset(set, &b.kernels, "kernels", names(kernels, func(k kernel) string { return k.name }))
	subset(set, &b.graphs, "graphs", names(families, family.String))
	if err := set.Parse(args); err != nil {
		return nil, err
	}
	if b.gap == "" && set.NArg() == 1 {
		b.gap = set.Arg(0)
	} else if set.NArg() > 0 {
		return nil, fmt.Errorf("unexpected %q: flags come first", set.Arg(set.NArg()-1))
	}
	if b.scale < 8 || b.scale > 28 || b.rounds < 1 {
		return nil, errors.New("-scale must be from 8 to 28, and -rounds at least 1")
	}
	if _, err := os.Stat(filepath.Join(b.gap, "converter")); err != nil {
		return nil, fmt.Errorf("-gap must name the folder in which GAP was built: %w", err)
	}
	var err error
	b.gap, err = filepath.Abs(b.gap)
	return b, err
}

func names[T any](items []T, name func(T) string) []string {
	var all []string
	for _, item := range items {
		all = append(all, name(item))
	}
	return all
}

// subset declares a flag that picks some of all; without the flag, all are picked.
func subset(set *flag.FlagSet, picked *[]string, name string, all []string) {
	*picked = all
	set.Func(name, "some of `"+strings.Join(all, ",")+"`", func(text string) error {
		*picked = strings.Split(text, ",")
		for _, word := range *picked {
			if !slices.Contains(all, word) {
				return fmt.Errorf("no %q among %s", word, strings.Join(all, ","))
			}
		}
		return nil
	})
}

// run goes on after a section fails, since the others' figures cost minutes.
func (b *bench) run() (err error) {
	if err := os.MkdirAll(b.work, 0o777); err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp(b.work, "scratch"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if b.launcher == "" {
		b.launcher = b.temporary("launcher")
		if _, err := execute(nil, "go", "build", "-o", b.launcher, module+"/cmd/launcher"); err != nil {
			return err
		}
	}
	if err := b.printSetting(); err != nil {
		return err
	}
	var failures []error
	for _, s := range sections {
		if !slices.Contains(b.sections, s.name) {
			continue
		}
		if err := s.run(b); errors.Is(err, errUnavailable) {
			fmt.Printf("Section `%s` was %v\n\n", s.name, err)
		} else if err != nil {
			failures = append(failures, fmt.Errorf("section %s: %w", s.name, err))
		}
	}
	return errors.Join(failures...)
}

func (b *bench) temporary(name string) string { return filepath.Join(b.scratch, name) }

// threads is the number of threads that each program gets.
func (b *bench) threads() int { return b.layouts[0].sockets * b.layouts[0].threads }

func (b *bench) printSetting() error {
	version, err := execute(nil, b.launcher, "--version")
	if err != nil {
		return err
	}
	fmt.Printf("%s on %s, %d threads for each program. Times are medians of %d turns.\n\n",
		strings.TrimSpace(version.output), describeMachine(), b.threads(), b.rounds)
	if busy := busyCPUs(); busy > 0.25 {
		fmt.Printf("**Other programs kept %.1f CPUs busy at the start.** GAP's bound threads suffer most from that, so the ratios may be too high.\n\n", busy)
	}
	return nil
}
