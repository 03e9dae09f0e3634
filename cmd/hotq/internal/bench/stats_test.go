package bench

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hotq/hotq/cmd/hotq/internal/roster"
	"github.com/hotq/hotq/internal/lab/catalog"
	"github.com/hotq/hotq/internal/lab/workload"
)

func row(m roster.Member, backend string, times ...time.Duration) *Row {
	r := &Row{Entrant: Entrant{Member: m, Backend: backend}}
	for _, ns := range times {
		r.add(Job{}, Sample{Result: workload.Result{Items: 10, Elapsed: 10 * ns}})
	}
	return r
}

func TestMedianAndSpread(t *testing.T) {
	if r := row(roster.Member{}, "", 900, 10, 30, 20, 15); r.Median(Nanoseconds) != 20 || r.Spread() != 37.5 {
		t.Errorf("median %v, spread %v", r.Median(Nanoseconds), r.Spread())
	}
	if got := row(roster.Member{}, "", 10, 20).Median(Nanoseconds); got != 15 {
		t.Errorf("median of two is %v", got)
	}
}

func TestRatios(t *testing.T) {
	const single = catalog.OneProducer | catalog.OneConsumer
	var (
		native   = row(roster.Member{Name: "q", Ours: true}, "casp", 10, 20, 100)
		fallback = row(roster.Member{Name: "q", Ours: true}, "go", 20, 40, 200)
		spsc     = row(roster.Member{Name: "spsc", Ours: true, Traits: single}, "casp", 5, 10, 50)
		mutex    = roster.Member{Name: "mutex", Ours: true, Peer: true}
		h        = Heat{Rows: []*Row{
			native, fallback, spsc, row(mutex, "casp", 40, 80, 400), row(mutex, "go", 30, 60, 300),
			row(roster.Member{Name: "chan", Peer: true}, "casp", 50, 200, 500),
			row(roster.Member{Name: "spsc peer", Peer: true, Traits: single}, "casp", 10, 20), // cut short
		}}
	)
	for _, c := range []struct {
		row  *Row
		ref  Reference
		want float64
	}{
		{native, Against("chan"), 5}, // round by round; the medians would give 10
		{fallback, Against("chan"), 2.5},
		{native, BestPeer(), 4},
		{fallback, BestPeer(), 1.5},
		{spsc, BestPeer(), 2},
		{native, OnBackend("go"), 2},
	} {
		if got := h.Ratio(c.row, c.ref); got != c.want {
			t.Errorf("%s@%s vs %s = %v, want %v", c.row.Name, c.row.Backend, c.ref.Name, got, c.want)
		}
	}
	if got := h.Ratio(native, Against("absent")); !math.IsNaN(got) {
		t.Errorf("ratio to an absent queue is %v", got)
	}
}

func TestRoundsInterleaveAndRotate(t *testing.T) {
	p := Plan{Rounds: 3, Cases: []Case{ExactlyOnce(roster.Word, 10)}}
	for _, m := range roster.All().Match("scq")[:2] {
		p.Entrants = append(p.Entrants, Entrant{Member: m})
	}
	var got []bool
	for _, s := range p.steps(p.Heats()) {
		got = append(got, s.job.Queue == p.Entrants[0].Name)
	}
	if want := []bool{true, false, false, true, true, false}; !slices.Equal(got, want) {
		t.Errorf("the first entrant's turns are %v, want %v", got, want)
	}
}

func TestEachEntrantFollowsEveryOtherEquallyOften(t *testing.T) {
	for n := 2; n <= 9; n++ {
		follows := map[[2]int]int{}
		for round := range 2 * n {
			for i := 1; i < n; i++ {
				follows[[2]int{turn(i, round, n), turn(i-1, round, n)}]++
			}
		}
		for pair, times := range follows {
			if pair[0] == pair[1] || times != 2 {
				t.Errorf("of %d entrants, %d follows %d in %d rounds, want 2", n, pair[0], pair[1], times)
			}
		}
	}
}
