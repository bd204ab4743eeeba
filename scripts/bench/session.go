package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
)

// A session is a running `launcher shell --json`, which takes one line at a time.
type session struct {
	cmd     *exec.Cmd
	lines   io.WriteCloser
	answers *json.Decoder
	stderr  bytes.Buffer
}

// startSession returns once the graph is loaded. The caller closes the session.
func startSession(shell invocation) (s *session, err error) {
	s = &session{cmd: exec.Command(shell.words[0], shell.words[1:]...)}
	s.cmd.Stderr = &s.stderr
	if s.lines, err = s.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := s.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.answers = json.NewDecoder(output)
	if err := s.cmd.Start(); err != nil {
		return nil, err
	}
	if err := s.answers.Decode(new(json.RawMessage)); err != nil {
		s.close()
		return nil, fmt.Errorf("%s: %w: %s", strings.Join(shell.words, " "), err, &s.stderr)
	}
	return s, nil
}

// ask runs a line and returns its report.
func ask[Report any](s *session, line string) (Report, error) {
	var answer struct {
		Error  string
		Report Report
	}
	_, err := fmt.Fprintln(s.lines, line)
	if err == nil {
		err = s.answers.Decode(&answer)
	}
	if err == nil && answer.Error != "" {
		err = errors.New(answer.Error)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", line, err)
	}
	return answer.Report, err
}

func (s *session) close() {
	s.lines.Close()
	_ = s.cmd.Wait() // every line has had its answer
}
