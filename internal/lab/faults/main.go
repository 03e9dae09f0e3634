// Command faults plants one-line faults in the queues, one at a time, and reports
// which check catches each. It fails if any goes uncaught. From the root:
//
//	go run ./internal/lab/faults [-all] [-run REGEXP]
//
// The faults are applied through a build overlay; the tree is never changed.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	all := flag.Bool("all", false, "run every check, not only up to the first that fails")
	pattern := flag.String("run", "", "plant only the faults whose queue and name match this `regexp`")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *pattern, *all)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "faults:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, pattern string, all bool) error {
	filter, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "hotq-faults")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	planted, missed := 0, 0
	for _, f := range faults {
		if !filter.MatchString(f.String()) {
			continue
		}
		catchers, err := f.try(ctx, scratch, all)
		if err != nil {
			return fmt.Errorf("%v: %w", f, err)
		}
		if planted++; len(catchers) == 0 {
			missed++
			catchers = []string{"NOT CAUGHT"}
		}
		fmt.Printf("%-62v %s\n", f, strings.Join(catchers, "; "))
	}
	fmt.Printf("%d planted, %d caught\n", planted, planted-missed)
	if missed > 0 || planted == 0 {
		return errors.New("a fault was not caught, or none matched")
	}
	return nil
}

// fault replaces the only occurrence of old in a file.
type fault struct{ queue, name, file, old, faulty string }

func (f fault) String() string { return f.queue + ": " + f.name }

// apply returns the faulty text of the file.
func (f fault) apply(root string) ([]byte, error) {
	text, err := os.ReadFile(filepath.Join(root, f.file))
	if err != nil {
		return nil, err
	}
	if n := strings.Count(string(text), f.old); n != 1 {
		return nil, fmt.Errorf("%s has %q %d times, want once", f.file, f.old, n)
	}
	return []byte(strings.Replace(string(text), f.old, f.faulty, 1)), nil
}

// overlay writes the faulty file into dir, and returns the flag that builds with it.
func (f fault) overlay(dir string) (string, error) {
	text, err := f.apply(".")
	if err != nil {
		return "", err
	}
	file, index := filepath.Join(dir, "faulty"), filepath.Join(dir, "overlay.json")
	mapping, err := json.Marshal(map[string]map[string]string{"Replace": {f.file: file}})
	return "-overlay=" + index, errors.Join(err, os.WriteFile(file, text, 0o600), os.WriteFile(index, mapping, 0o600))
}

// check is one run of go test.
type check struct {
	name string
	args []string
}

// checks lists what may catch f, the deterministic ones first. None goes beyond what CI runs.
func (f fault) checks() []check {
	family, _, _ := strings.Cut(f.queue, ".")
	only := "-run=/^" + regexp.QuoteMeta(f.queue) + `(\+handle)?$`
	// A timeout counts as a catch, and the explorer can take over a minute on a sound Chan.
	explorer := check{"explorer", []string{"-tags=hotq_explore", "-short", "-timeout=4m", only, "./internal/lab/explore"}}
	conformance := check{"conformance", []string{only, "./internal/lab/conformance"}}
	simulator := check{"simulator", []string{"-tags=hotq_explore", "-run=ManyCores|Collapse|Crowd", "./internal/lab/sim"}}
	if family != "hotq" {
		own := []string{"./" + family, "./" + path.Dir(f.file)}
		return []check{{"package", own}, {"scripts", append([]string{"-tags=hotq_explore", "-short"}, own...)}, explorer, conformance, simulator}
	}
	if f.queue == "hotq.Chan" {
		// Its own tests take two seconds.
		return []check{{"package", []string{"-short", "-timeout=20s", ".", "./" + engine, "./" + channel, "./" + path.Dir(f.file)}}, explorer, {"scripts", []string{"-tags=hotq_explore", "-short", "./" + engine, "./" + channel}}, simulator, conformance}
	}
	return []check{
		{"engine", []string{"-tags=hotq_explore", "-short", "./" + engine}}, explorer,
		simulator,
		{"package", []string{".", "./" + engine}}, conformance,
	}
}

// failedTest finds a test that failed, or that was running at a timeout, or else a crash.
var failedTest = regexp.MustCompile(`(?m)^(?:--- FAIL: |\t\t)((?:Test|Fuzz|Example)\w*)|^(fatal error|panic): [^t]`)

// try returns the checks that fail with f planted.
func (f fault) try(ctx context.Context, scratch string, all bool) (catchers []string, _ error) {
	overlay, err := f.overlay(scratch)
	if err != nil {
		return nil, err
	}
	for _, c := range f.checks() {
		args := []string{"test", overlay, "-vet=off", "-count=1", "-timeout=1m", fmt.Sprint("-failfast=", !all)}
		cmd := exec.CommandContext(ctx, "go", append(args, c.args...)...)
		// Otherwise rapid saves a failing case in the tree, and replays it against every later fault.
		cmd.Env = append(os.Environ(), "RAPID_NOFAILFILE=true")
		out, err := cmd.CombinedOutput()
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
		if strings.Contains(string(out), "test timed out") {
			c.name += " (timeout)"
		}
		if catchers = append(catchers, c.name+" "+strings.Join(slices.Compact(tests), ", ")); !all {
			break
		}
	}
	return catchers, nil
}
