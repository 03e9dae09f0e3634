package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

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
