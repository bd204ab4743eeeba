package cmd_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// binaries is the folder of the launcher and worker under test.
var binaries string

func TestMain(m *testing.M) {
	var err error
	if binaries, err = os.MkdirTemp("", "numagraph-test"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(binaries)
	if output, err := exec.Command("go", "build", "-o", binaries, "./launcher", "./worker").CombinedOutput(); err != nil {
		log.Panicf("%v: %s", err, output)
	}
	m.Run()
}

// TestScripts runs each file in testdata/script as a terminal session. Besides
// testscript's own commands there are status, refuse, near and field, below.
// $SHARED is the folder of reference graphs, and [shared] says that it exists.
func TestScripts(t *testing.T) {
	shared, err := filepath.Abs("../../shared/data")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", binaries+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("SHARED", shared)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "shared" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			_, err := os.Stat(shared)
			return err == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": assertion(2, status),
			"refuse": assertion(2, refuse),
			"near":   assertion(3, near),
			"field":  assertion(3, field),
		},
	})
}

// assertion makes a script command, which cannot be negated, of a check with at least so many arguments.
func assertion(least int, check func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < least {
			ts.Fatalf("needs %d arguments and no !", least)
		}
		check(ts, args)
	}
}

// status N COMMAND...: the command exits with status N.
func status(ts *testscript.TestScript, args []string) {
	got, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// progressLine is what any command prints when a busy machine makes it slow.
var progressLine = regexp.MustCompile(`(?m)^\[\d\w*s\] .*\n`)

// refuse PATTERN COMMAND...: the command exits with status 2 and prints only one line, which matches.
func refuse(ts *testscript.TestScript, args []string) {
	status(ts, append([]string{"2"}, args[1:]...))
	message := progressLine.ReplaceAllString(ts.ReadFile("stderr"), "")
	if ts.ReadFile("stdout") != "" || strings.Count(message, "\n") != 1 || !regexp.MustCompile(args[0]).MatchString(message) {
		ts.Fatalf("want only one line that matches %s", args[0])
	}
}

// near TOLERANCE GOT WANT: the files have the same words, and numbers within a relative tolerance.
func near(ts *testscript.TestScript, args []string) {
	tolerance, err := strconv.ParseFloat(args[0], 64)
	ts.Check(err)
	got, want := strings.Fields(ts.ReadFile(args[1])), strings.Fields(ts.ReadFile(args[2]))
	if len(got) != len(want) {
		ts.Fatalf("%d words, want %d", len(got), len(want))
	}
	for i := range want {
		x, errX := strconv.ParseFloat(got[i], 64)
		y, errY := strconv.ParseFloat(want[i], 64)
		if got[i] != want[i] && (errX != nil || errY != nil || !(math.Abs(x/y-1) <= tolerance)) {
			ts.Fatalf("word %d is %s, want %s", i+1, got[i], want[i])
		}
	}
}

// field FILE PATH PATTERN: the JSON value at a path such as workers.0.pid matches as a whole; len is an array's length.
func field(ts *testscript.TestScript, args []string) {
	value := json.RawMessage(ts.ReadFile(args[0]))
	for key := range strings.SplitSeq(args[1], ".") {
		var object map[string]json.RawMessage
		if json.Unmarshal(value, &object) != nil {
			var array []json.RawMessage
			ts.Check(json.Unmarshal(value, &array))
			object = map[string]json.RawMessage{"len": []byte(strconv.Itoa(len(array)))}
			for i, element := range array {
				object[strconv.Itoa(i)] = element
			}
		}
		if value = object[key]; value == nil {
			ts.Fatalf("there is no %s", key)
		}
	}
	if !regexp.MustCompile(`^"?(` + args[2] + `)"?$`).Match(value) {
		ts.Fatalf("%s is %s, want %s", args[1], value, args[2])
	}
}
