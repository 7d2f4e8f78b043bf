package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/plouvain/plouvain/internal/testgraph"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"plouvain": main}) }

// TestScripts runs testdata/script. Beside "exec plouvain ...", a script has:
//
//	exits CODE plouvain ARG...   run it and require that exit code
//	json FILE PATH VALUE         require a value, at a path such as levels.0.sweeps
//
// A VALUE is text, null, a number or fraction (to 1e-9), or a bound such as >0.4.
// The length of a list is at the path "list.#". The condition [large] holds if [testgraph.Large].
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // else each process waits a second under -race
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "large" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return testgraph.Large(), nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": scriptExits, "json": scriptJSON},
	})
}

func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARG...")
	}
	code := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func scriptJSON(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) != 3 {
		ts.Fatalf("usage: json FILE PATH VALUE")
	}
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &value))
	for step := range strings.SplitSeq(args[1], ".") {
		var found bool
		if value, found = jsonChild(value, step); !found {
			ts.Fatalf("%s has no %s", args[0], args[1])
		}
	}
	if jsonMatches(value, args[2]) == negated {
		ts.Fatalf("%s is %v, against %s", args[1], value, args[2])
	}
}

func jsonChild(parent any, step string) (child any, found bool) {
	switch parent := parent.(type) {
	case map[string]any:
		child, found = parent[step]
	case []any:
		if step == "#" {
			return float64(len(parent)), true
		}
		if i, err := strconv.Atoi(step); err == nil && i < len(parent) {
			return parent[i], true
		}
	}
	return child, found
}

func jsonMatches(value any, want string) bool {
	number, isNumber := value.(float64)
	fraction, wantsNumber := new(big.Rat).SetString(strings.TrimLeft(want, "<>"))
	if !isNumber || !wantsNumber {
		return fmt.Sprint(value) == want || value == nil && want == "null"
	}
	bound, _ := fraction.Float64()
	switch want[0] {
	case '>':
		return number > bound
	case '<':
		return number < bound
	}
	return math.Abs(number-bound) <= 1e-9
}
