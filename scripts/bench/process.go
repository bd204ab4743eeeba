package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

// invocation is a command line and what it adds to the environment.
type invocation struct {
	env, words []string
	stdin      string
	dir        string // where it runs, if not here
	// watch, if set, is called while the process runs, and must return once ended is closed.
	watch func(pid int, ended <-chan struct{})
}

// execution is what can be seen of a finished process from outside.
type execution struct {
	output      string
	seconds     float64 // from start to exit
	userSeconds float64 // of CPU time outside the kernel
}

func execute(env []string, words ...string) (execution, error) {
	return invocation{env: env, words: words}.run()
}

// with returns the invocation with more words at its end.
func (in invocation) with(words ...string) invocation {
	in.words = slices.Concat(in.words, words)
	return in
}

func (in invocation) run() (execution, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(in.words[0], in.words[1:]...)
	cmd.Env = append(os.Environ(), in.env...)
	cmd.Dir = in.dir
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if in.stdin != "" {
		cmd.Stdin = strings.NewReader(in.stdin)
	}
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return execution{}, err
	}
	var err error
	var elapsed time.Duration
	ended := make(chan struct{})
	go func() {
		err = cmd.Wait()
		elapsed = time.Since(start)
		close(ended)
	}()
	if in.watch != nil {
		in.watch(cmd.Process.Pid, ended)
	}
	<-ended
	if err != nil {
		return execution{}, fmt.Errorf("%s: %w: %s", strings.Join(in.words, " "), err, strings.TrimSpace(stdout.String()+stderr.String()))
	}
	done := execution{output: stdout.String(), seconds: elapsed.Seconds(), userSeconds: cmd.ProcessState.UserTime().Seconds()}
	return done, nil
}

// contender runs once in the given round and returns its time in seconds.
type contender = func(round int) (float64, error)

// wholeProcess times in from start to exit.
func wholeProcess(in invocation) contender {
	return func(int) (float64, error) {
		done, err := in.run()
		return done.seconds, err
	}
}

// takeTurns runs the contenders in turn, so that a slow spell of the machine
// hits all alike, and returns what each has measured in each round.
func takeTurns[T any](rounds int, contenders ...func(round int) (T, error)) ([][]T, error) {
	measured := make([][]T, len(contenders))
	for round := range rounds {
		for i, c := range contenders {
			// The collector must not work on a check's garbage during a timed run.
			runtime.GC()
			if err := readyMemory(); err != nil {
				return nil, err
			}
			value, err := c(round)
			if err != nil {
				return nil, err
			}
			measured[i] = append(measured[i], value)
		}
	}
	return measured, nil
}

// alternate is takeTurns for times, and returns the median of each contender.
func alternate(rounds int, contenders ...contender) ([]float64, error) {
	times, err := takeTurns(rounds, contenders...)
	if err != nil {
		return nil, err
	}
	medians := make([]float64, len(times))
	for i := range times {
		medians[i] = median(times[i])
	}
	return medians, nil
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
