package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// invocation is a command line and what it adds to the environment.
type invocation struct {
	env, words []string
}

// execution is what can be seen of a finished process from outside.
type execution struct {
	output  string
	seconds float64 // from start to exit
}

func execute(env []string, words ...string) (execution, error) {
	return invocation{env, words}.run(nil)
}

// with returns the invocation with more words at its end.
func (in invocation) with(words ...string) invocation {
	in.words = slices.Concat(in.words, words)
	return in
}

// run calls watch, unless it is nil, while the process runs; watch must return once ended is closed.
func (in invocation) run(watch func(pid int, ended <-chan struct{})) (execution, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(in.words[0], in.words[1:]...)
	cmd.Env = append(os.Environ(), in.env...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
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
	if watch != nil {
		watch(cmd.Process.Pid, ended)
	}
	<-ended
	if err != nil {
		return execution{}, fmt.Errorf("%s: %w: %s", strings.Join(in.words, " "), err, strings.TrimSpace(stdout.String()+stderr.String()))
	}
	return execution{stdout.String(), elapsed.Seconds()}, nil
}

// contender runs once in the given round and returns its time in seconds.
type contender func(round int) (float64, error)

// wholeProcess times in from start to exit.
func wholeProcess(in invocation) contender {
	return func(int) (float64, error) {
		done, err := in.run(nil)
		return done.seconds, err
	}
}

// alternate gives the contenders turns, so that a slow spell of the machine
// hits all alike, and returns the median time of each.
func alternate(rounds int, contenders ...contender) ([]float64, error) {
	times := make([][]float64, len(contenders))
	for round := range rounds {
		for i, c := range contenders {
			seconds, err := c(round)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], seconds)
		}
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
