// Command faults plants one-line faults in the queues, one at a time, and reports
// which check catches each. It fails if any goes uncaught. From the root:
//
//	go run ./internal/lab/faults [-all] [-run REGEXP]
//
// The faults are applied through a build overlay; the tree is never changed. A catch
// counts only if the same check passes with no fault planted.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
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

	j := judge{goTest: goTest, all: all, sound: map[string]bool{}}
	planted, missed := 0, 0
	for _, f := range faults {
		if !filter.MatchString(f.String()) {
			continue
		}
		overlay, err := f.overlay(scratch)
		if err != nil {
			return fmt.Errorf("%v: %w", f, err)
		}
		catchers, err := j.try(ctx, overlay, f.checks())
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
