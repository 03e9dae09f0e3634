// Package bench runs interleaved rounds of measurements and works out the
// statistics.
package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/hotq/hotq/cmd/hotq/internal/roster"
	"github.com/hotq/hotq/internal/lab/workload"
)

// Case is one set of conditions under which queues are compared.
type Case struct {
	workload.Workload
	Payload  string
	Capacity int
	Items    int
	// Exact checks off every item by name.
	Exact bool
}

// Entrant is a queue on a backend.
type Entrant struct {
	roster.Member
	// Backend is empty for the backend of this process.
	Backend string
	// Label tells the entrant from the others of its run.
	Label string
}

// Plan says what to measure. Throughput always is.
type Plan struct {
	Cases    []Case
	Entrants []Entrant
	Rounds   int
	Latency  bool
	Fairness bool
	// Window overrides the length of a fairness measurement.
	Window time.Duration
	Seed   uint64
}

// Heat is the results of one Case.
type Heat struct {
	Case
	Rows []*Row
}

// Heats returns the plan's results with nothing measured yet. It leaves out the
// entrants that do not fit a case, and the cases that nobody fits.
func (p Plan) Heats() []Heat {
	var heats []Heat
	for _, c := range p.Cases {
		h := Heat{Case: c}
		for _, e := range p.Entrants {
			if contestant, ok := e.Carrying[c.Payload]; ok && contestant.Fits(c.Workload) {
				h.Rows = append(h.Rows, &Row{Entrant: e})
			}
		}
		if len(h.Rows) > 0 {
			heats = append(heats, h)
		}
	}
	return heats
}

// step is one measurement, and the row that it belongs to.
type step struct {
	row *Row
	job Job
}

const (
	// Timing each call makes a run several times slower, so the latency pass has
	// fewer rounds and a fraction of the items.
	latencyRounds, latencyDivisor = 3, 4
	// The scheduler lets a goroutine run for 10 to 20 ms, so windowPerTurn for
	// each goroutine that shares a processor gives everyone ten turns or more.
	// With three, even the floor can show a goroutine under half its share.
	windowPerTurn, shortestWindow = 200 * time.Millisecond, time.Second
)

// steps orders the measurements. A round visits every case, so that a passing
// disturbance spoils one sample of each and not all of one.
func (p Plan) steps(heats []Heat) []step {
	var steps []step
	pass := func(rounds int, adapt func(*Job) bool) {
		for round := range rounds {
			for _, h := range heats {
				for i := range h.Rows {
					row := h.Rows[turn(i, round, len(h.Rows))]
					job := Job{Queue: row.Name, Payload: h.Payload, Spec: workload.Spec{
						Workload: h.Workload, Capacity: h.Capacity, Items: h.Items, Exact: h.Exact,
						Seed: p.Seed + uint64(round), Settle: true,
					}}
					if adapt(&job) {
						steps = append(steps, step{row, job})
					}
				}
			}
		}
	}
	pass(p.Rounds, func(*Job) bool { return true })
	pass(min(p.Rounds, latencyRounds), func(j *Job) bool {
		j.Timed, j.Spec.Items = true, max(1, j.Spec.Items/latencyDivisor)
		return p.Latency
	})
	pass(1, func(j *Job) bool {
		s := &j.Spec
		s.Window = p.window(s.Workload)
		return p.Fairness && (s.Pattern == workload.Pairs || s.Pattern == workload.Pipeline) && max(s.Producers, s.Consumers) > 1
	})
	return steps
}

// turn returns which of n entrants runs in place i of a round. A run can be a tenth slower for
// following one that left a core asleep, so each entrant must follow every other equally often. It
// does in any 2n rounds: this is Williams's design, which steps 1 on, 2 back, 3 on and so forth,
// and for an odd n the other way in every second round.
func turn(i, round, n int) int {
	offset := (i + 1) / 2
	if (i+round%2*(n%2))%2 == 0 {
		offset = n - offset
	}
	return (round + offset) % n
}

func (p Plan) window(w workload.Workload) time.Duration {
	if p.Window > 0 {
		return p.Window
	}
	return max(shortestWindow, windowPerTurn*time.Duration(w.Goroutines())/time.Duration(runtime.GOMAXPROCS(0)))
}

// Steps returns how many times Run calls progress.
func (p Plan) Steps() int { return len(p.steps(p.Heats())) }

// Run carries out the plan. With an error it still returns what it had measured.
func (p Plan) Run(ctx context.Context, lab *Lab, progress func()) ([]Heat, error) {
	heats := p.Heats()
	for _, s := range p.steps(heats) {
		if err := s.take(ctx, lab); err != nil {
			return lab.Prune(heats), err
		}
		progress()
	}
	return lab.Prune(heats), nil
}

func (s step) take(ctx context.Context, lab *Lab) error {
	if slices.Contains(lab.dropped, s.row.Name) {
		return nil
	}
	spec := s.job.Spec
	sample, err := lab.measure(ctx, s.row.Backend, s.job)
	if errors.Is(err, context.Canceled) {
		return err
	} else if err != nil {
		err = fmt.Errorf("%s failed on %v (payload %s, capacity %d): %w", s.row.Label, spec.Workload, s.job.Payload, spec.Capacity, err)
		if lab.drop(s.row.Entrant, err) {
			return nil
		}
		return err
	}
	if spec.Pattern == workload.Mixed {
		sample.Items = uint64(spec.Items) // its figures are per call
	}
	s.row.add(s.job, sample)
	return nil
}
