//go:build unix

package versus

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first of BenchmarkGenerated's seeds")
	seeds     = flag.Uint64("seeds", 100, "how many programs BenchmarkGenerated draws")
)

// stage is some queues, each with its own workers. A worker passes its items to the next stage's queues in turn.
type stage struct {
	queues, workers, capacity int
	work                      int // steps for each item
	lump                      int // the work for this many items is done at once
	run                       int // this many items in a row go to the same queue
}

// network is a program in which some sources feed a row of stages.
type network struct {
	copies, sources int
	source          stage // only its work, lump and run are used
	window          int   // how many items a source may have under way, or 0 for any number
	stages          []stage
}

// draw returns the network that a seed stands for. Small values are the likeliest.
func draw(seed uint64) network {
	r := rand.New(rand.NewPCG(seed, 0))
	oneOf := func(choices ...int) int { return choices[r.IntN(len(choices))] }
	drawStage := func() stage {
		return stage{
			queues: oneOf(1, 1, 1, 2, 4, 16), workers: oneOf(1, 1, 1, 2, 3, 8, 32),
			capacity: oneOf(0, 0, 1, 2, 8, 10, 32, 64, 100, 256, 512, 1024),
			work:     oneOf(0, 0, 0, 20, 100, 500), lump: oneOf(1, 1, 1, 16, 256), run: oneOf(1, 1, 8, 200),
		}
	}
	n := network{copies: oneOf(1, 1, 1, 2, 8), sources: oneOf(1, 1, 2, 4, 32), source: drawStage(), window: oneOf(0, 0, 0, 1, 8, 64, 500)}
	for range oneOf(1, 1, 2, 2, 3, 5) {
		n.stages = append(n.stages, drawStage())
	}
	return n
}

func (n network) String() string {
	var s strings.Builder
	fmt.Fprintf(&s, "copies=%d,sources=%d,window=%d,%s", n.copies, n.sources, n.window, n.source.pace())
	for _, st := range n.stages {
		fmt.Fprintf(&s, ">queues=%d,cap=%d,workers=%d,%s", st.queues, st.capacity, st.workers, st.pace())
	}
	return s.String()
}

func (st stage) pace() string { return fmt.Sprintf("work=%d,lump=%d,run=%d", st.work, st.lump, st.run) }

// labour does the work for a goroutine's i'th item.
func (st stage) labour(i int) {
	if i%st.lump == 0 {
		compute(st.work * st.lump)
	}
}

// route returns the queue for the i'th item of the goroutine id.
func (st stage) route(next []pipe, id, i int) pipe { return next[(id+i/st.run)%len(next)] }

// once runs one copy, in which each source sends so many items. An item is its source's number, so that the
// last stage can acknowledge it. It returns how many that stage received.
func (n network) once(k kind, each int) (got int) {
	var acks []pipe
	if n.window > 0 {
		acks = k.makeAll(n.sources, n.window)
	}
	queues := make([][]pipe, len(n.stages)+1) // the last stage has none after it
	for i, st := range n.stages {
		queues[i] = k.makeAll(st.queues, st.capacity)
	}
	together(len(queues), func(at int) {
		defer closeAll(queues[at])
		if at == 0 {
			together(n.sources, func(id int) { n.feed(id, each, queues[0], acks) })
			return
		}
		st := n.stages[at-1]
		counts := make([]int, st.queues*st.workers)
		together(len(counts), func(id int) { counts[id] = st.serve(id, queues[at-1][id%st.queues], queues[at], acks) })
		if at == len(n.stages) {
			for _, c := range counts {
				got += c
			}
		}
	})
	return got
}

// feed is a source. It leaves its last window of acknowledgements in their buffer.
func (n network) feed(id, items int, next, acks []pipe) {
	for i := range items {
		if acks != nil && i >= n.window {
			acks[id].recv()
		}
		n.source.labour(i)
		n.source.route(next, id, i).send(id)
	}
}

// serve is a worker. It returns how many items it received.
func (st stage) serve(id int, in pipe, next, acks []pipe) (i int) {
	for v, ok := in.recv(); ok; v, ok = in.recv() {
		if st.labour(i); next != nil {
			st.route(next, id, i).send(v)
		} else if acks != nil {
			acks[v].send(v)
		}
		i++
	}
	return i
}

func (n network) run(k kind) (moved int) {
	got := make([]int, n.copies)
	together(n.copies, func(id int) { got[id] = n.once(k, max(2*items()/len(n.stages)/n.copies/n.sources, 1)) })
	for _, g := range got {
		moved += g * len(n.stages)
	}
	return moved
}

// BenchmarkGenerated is programs of plain sends and receives, drawn at random.
func BenchmarkGenerated(b *testing.B) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		n := draw(seed)
		compare(b, fmt.Sprintf("%d/%v", seed, n), n.run)
	}
}

// BenchmarkHeldBack has senders keep a large buffer full, since its one receiver passes each item on to a rendezvous.
func BenchmarkHeldBack(b *testing.B) {
	plain := stage{queues: 1, workers: 1, lump: 1, run: 1}
	for _, capacity := range []int{256, 4096} {
		buffer := plain
		buffer.capacity = capacity
		for _, senders := range []int{1, 4} {
			n := network{copies: 1, sources: senders, source: plain, stages: []stage{buffer, plain}}
			compare(b, fmt.Sprintf("%dp/cap=%d", senders, capacity), n.run)
		}
	}
}
