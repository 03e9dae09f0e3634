package main

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
)

const (
	failed    = "--- FAIL: TestOrder (0.00s)\n"
	timedOut  = "panic: test timed out after 1m0s\n\trunning tests:\n\t\tTestWake (1m0s)\n"
	notBuilt  = "./send.go:9:2: declared and not used: s\n"
	withFault = "-overlay=fault"
)

// outputs is what go test prints for each package that fails.
type outputs map[string]string

// scripted returns a judge whose runs fail as given, and its count of those with no fault planted.
func scripted(planted, sound outputs, all bool) (_ judge, controls *int) {
	controls = new(int)
	return judge{all: all, sound: map[string]bool{}, goTest: func(_ context.Context, args []string) ([]byte, error) {
		script := planted
		if !slices.Contains(args, withFault) {
			script = sound
			*controls++
		}
		if out, fails := script[args[len(args)-1]]; fails {
			return []byte(out), errors.New("exit status 1")
		}
		return nil, nil
	}}, controls
}

var twoChecks = []check{{"first", []string{"./a"}}, {"second", []string{"./b"}}}

func TestWhatCountsAsACatch(t *testing.T) {
	both := outputs{"./a": failed, "./b": timedOut}
	for name, c := range map[string]struct {
		planted, sound outputs
		all            bool
		want           []string
		wantErr        string
	}{
		"missed":           {},
		"first catch":      {planted: both, want: []string{"first TestOrder"}},
		"every catch":      {planted: both, all: true, want: []string{"first TestOrder", "second (timeout) TestWake"}},
		"does not build":   {planted: outputs{"./a": notBuilt}, wantErr: "not used"},
		"broken test":      {planted: both, sound: outputs{"./a": failed}, wantErr: "no fault planted"},
		"machine too slow": {planted: both, sound: outputs{"./b": timedOut}, all: true, wantErr: "no fault planted"},
	} {
		j, _ := scripted(c.planted, c.sound, c.all)
		got, err := j.try(t.Context(), withFault, twoChecks)
		if !slices.Equal(got, c.want) || (err != nil) != (c.wantErr != "") || err != nil && !strings.Contains(err.Error(), c.wantErr) {
			t.Errorf("%s: got %q and error %v, want %q and error %q", name, got, err, c.want, c.wantErr)
		}
	}
}

func TestEachCheckHasOneControl(t *testing.T) {
	j, controls := scripted(outputs{"./a": failed, "./b": failed}, nil, true)
	for range 3 {
		if _, err := j.try(t.Context(), withFault, twoChecks); err != nil {
			t.Fatal(err)
		}
	}
	if *controls != len(twoChecks) {
		t.Errorf("%d runs with no fault planted, want %d", *controls, len(twoChecks))
	}
}
