package main

import (
	"errors"
	"fmt"
	"io/fs"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// family is a generator and a way to read its edges.
type family struct {
	stem, kind string
	directed   bool
}

var (
	kronecker = family{"kron", "kronecker", false}
	grid      = family{"grid", "grid", false}
	families  = []family{kronecker, {"kron", "kronecker", true}, {"uniform", "uniform", false}, grid}
)

func (f family) String() string {
	if f.directed {
		return f.stem + "-directed"
	}
	return f.stem
}

// graph is one input of both programs.
type graph struct {
	family
	scale    int
	weighted bool
}

func (g graph) String() string {
	return strings.Replace(g.family.String(), g.stem, g.stem+strconv.Itoa(g.scale), 1)
}

// cached returns the path of a file in the work folder, which create makes if it is missing.
func (b *bench) cached(name string, create func(path string) error) (string, error) {
	path := filepath.Join(b.work, name)
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return path, err
	}
	log.Printf("making %s", path)
	if err := create(b.temporary(name)); err != nil {
		return "", err
	}
	return path, os.Rename(b.temporary(name), path)
}

// cachedNumber is cached for a number that takes a while to find.
func (b *bench) cachedNumber(name string, find func() (int, error)) (int, error) {
	path, err := b.cached(name, func(path string) error {
		n, err := find()
		if err != nil {
			return err
		}
		return os.WriteFile(path, []byte(strconv.Itoa(n)), 0o666)
	})
	if err != nil {
		return 0, err
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(strings.TrimSpace(string(text)))
}

func (b *bench) generate(g graph, path string) error {
	_, err := execute(nil, b.launcher, "generate", g.kind, "--scale", strconv.Itoa(g.scale),
		"--weighted="+strconv.FormatBool(g.weighted), "-o", path)
	return err
}

// edgeFile returns g's edges as ".bin" or ".el".
func (b *bench) edgeFile(g graph, extension string) (string, error) {
	if g.weighted {
		extension = "-w" + extension
	}
	return b.cached(g.stem+strconv.Itoa(g.scale)+extension, func(path string) error { return b.generate(g, path) })
}

// gapFile returns g as GAP's own converter serializes it.
func (b *bench) gapFile(g graph) (string, error) {
	text, name, flags := b.temporary("edges.el"), g.String()+".sg", []string{}
	if g.weighted {
		text, name, flags = b.temporary("edges.wel"), g.String()+".wsg", []string{"-w"}
	}
	if !g.directed {
		flags = append(flags, "-s")
	}
	return b.cached(name, func(path string) error {
		defer os.Remove(text)
		if err := b.generate(g, text); err != nil {
			return err
		}
		_, err := b.gapCommand("converter", text).with(flags...).with("-b", path).run(nil)
		return err
	})
}

// input is a graph ready for both programs and for the checks.
type input struct {
	graph
	*adjacency
	*findings
	gapPath string
	// words make the launcher read the graph that GAP has: no loops, and every id up to the largest.
	words []string
}

// findings cost seconds to compute, and hold for a graph with or without weights.
type findings struct {
	ranks  []float64 // the reference for PageRank
	starts []source
}

func (b *bench) open(g graph) (*input, error) {
	edges, err := b.edgeFile(g, ".bin")
	if err != nil {
		return nil, err
	}
	plain := graph{family: g.family, scale: g.scale}
	if b.findings[plain] == nil {
		b.findings[plain] = &findings{}
	}
	in := &input{graph: g, findings: b.findings[plain]}
	if in.gapPath, err = b.gapFile(g); err != nil {
		return nil, err
	}
	if in.adjacency, err = mapAdjacency(in.gapPath, g.weighted); err != nil {
		return nil, err
	}
	in.words = append([]string{edges}, in.meaning()...)
	return in, nil
}

func (in *input) meaning() []string {
	return []string{"--drop-self-loops", "--vertices", strconv.Itoa(in.vertices), "--undirected=" + strconv.FormatBool(!in.directed)}
}

// sources draws vertices evenly, passing over those that reach only a crumb of the graph.
func (in *input) sources(count int) ([]source, error) {
	const attempts, crumb = 1000, 10
	random := rand.New(rand.NewPCG(uint64(in.scale), 0))
	for attempt := 0; len(in.starts) < count; attempt++ {
		if attempt == attempts {
			return nil, fmt.Errorf("too few vertices of %s reach a tenth of it", in.graph)
		}
		if s := in.explore(random.IntN(in.vertices)); s.reached > in.vertices/crumb {
			in.starts = append(in.starts, s)
		}
	}
	return in.starts, nil
}
