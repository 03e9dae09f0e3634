package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

// judge decides which checks catch a fault.
type judge struct {
	goTest func(ctx context.Context, args []string) (output []byte, _ error)
	all    bool            // go on after the first catch
	sound  map[string]bool // the arguments of the checks that have passed with no fault planted
}

func goTest(ctx context.Context, args []string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "go", slices.Concat([]string{"test", "-vet=off", "-count=1", "-timeout=1m"}, args)...)
	// Otherwise rapid saves a failing case in the tree, and replays it against every later fault.
	cmd.Env = append(os.Environ(), "RAPID_NOFAILFILE=true")
	return cmd.CombinedOutput()
}

// failedTest finds a test that failed, or that was running at a timeout, or else a crash.
var failedTest = regexp.MustCompile(`(?m)^(?:--- FAIL: |\t\t)((?:Test|Fuzz|Example)\w*)|^(fatal error|panic): [^t]`)

// try returns the checks that fail when built with the overlay.
func (j judge) try(ctx context.Context, overlay string, checks []check) (catchers []string, _ error) {
	for _, c := range checks {
		out, err := j.goTest(ctx, slices.Concat([]string{overlay, fmt.Sprint("-failfast=", !j.all)}, c.args))
		if err == nil {
			continue
		}
		var tests []string
		for _, match := range failedTest.FindAllSubmatch(out, -1) {
			tests = append(tests, string(match[1])+string(match[2]))
		}
		if len(tests) == 0 { // a fault that does not compile proves nothing
			return nil, fmt.Errorf("go test: %w\n%s", err, out)
		}
		if err := j.control(ctx, c); err != nil {
			return nil, err
		}
		if strings.Contains(string(out), "test timed out") {
			c.name += " (timeout)"
		}
		if catchers = append(catchers, c.name+" "+strings.Join(slices.Compact(tests), ", ")); !j.all {
			break
		}
	}
	return catchers, nil
}

// control runs c once with no fault planted. A broken test, or a machine too slow for the timeout, would
// otherwise seem to catch every fault.
func (j judge) control(ctx context.Context, c check) error {
	key := strings.Join(c.args, " ")
	if j.sound[key] {
		return nil
	}
	if out, err := j.goTest(ctx, c.args); err != nil {
		return fmt.Errorf("go test %s fails with no fault planted: %w\n%s", key, err, out)
	}
	j.sound[key] = true
	return nil
}
