//go:build unix

package versus

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
)

// items is about how many items a run moves.
func items() int {
	if testing.Short() {
		return 2000
	}
	return 64_000
}

// pingPong has each of some pairs of goroutines pass an item to and fro.
func pingPong(pairs, capacity int) program {
	return func(k kind) int {
		rounds := items() / pairs / 2
		together(pairs, func(int) {
			ping, pong := k.make(capacity), k.make(capacity)
			go func() {
				for v, ok := ping.recv(); ok; v, ok = ping.recv() {
					pong.send(v)
				}
			}()
			for i := range rounds {
				ping.send(i)
				pong.recv()
			}
			ping.close()
		})
		return 2 * rounds * pairs
	}
}

// traffic is some queues, each with its own senders and receivers.
type traffic struct {
	queues, senders, receivers, capacity int
	work                                 int  // steps for each item, on each side
	cancellable                          bool // against a select
}

func (t traffic) run(k kind) int {
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	each := max(items(), 256*t.capacity) / t.senders / t.queues
	var got atomic.Int64
	together(t.queues, func(int) {
		p := k.make(t.capacity)
		go func() {
			defer p.close()
			together(t.senders, func(int) {
				for i := range each {
					if compute(t.work); t.cancellable {
						p.sendUntil(ctx, i)
					} else {
						p.send(i)
					}
				}
			})
		}()
		together(t.receivers, func(int) {
			for n := int64(0); ; n++ {
				var ok bool
				if t.cancellable {
					_, ok = p.recvUntil(ctx)
				} else {
					_, ok = p.recv()
				}
				if !ok {
					got.Add(n)
					return
				}
				compute(t.work)
			}
		})
	})
	return int(got.Load())
}

// chain passes items through a row of goroutines.
func chain(length, capacity int) program {
	return func(k kind) int {
		first := k.make(capacity)
		last := first
		for range length - 1 {
			in, out := last, k.make(capacity)
			go func() {
				defer out.close()
				for v, ok := in.recv(); ok; v, ok = in.recv() {
					out.send(v)
				}
			}()
			last = out
		}
		go func() {
			defer first.close()
			for i := range max(items(), 256*capacity) / length {
				first.send(i)
			}
		}()
		return length * last.drain()
	}
}

// replies has clients ask a server, each time with a new queue for the answer.
func replies(clients, capacity int) program {
	return func(k kind) int {
		asks, answers := k.make(capacity), make([]pipe, clients)
		go func() {
			for id, ok := asks.recv(); ok; id, ok = asks.recv() {
				answers[id].send(id)
			}
		}()
		defer asks.close()
		rounds := items() / clients / 2
		together(clients, func(id int) {
			for range rounds {
				answer := k.make(1)
				answers[id] = answer
				asks.send(id)
				answer.recv()
			}
		})
		return 2 * rounds * clients
	}
}

// BenchmarkPlain is programs of plain sends and receives.
func BenchmarkPlain(b *testing.B) {
	for _, n := range []int{0, 1, 4, 16, 128, 1024} {
		for _, p := range []struct {
			name string
			run  program
		}{
			{"pingpong", pingPong(1, n)},
			{"pingpong32", pingPong(32, n)},
			{"1p1c", traffic{1, 1, 1, n, 0, false}.run},
			{"2p5c", traffic{1, 2, 5, n, 0, false}.run},
			{"8p8c", traffic{1, 8, 8, n, 0, false}.run},
			{"8p8c+work", traffic{1, 8, 8, n, 200, false}.run},
			{"8p1c", traffic{1, 8, 1, n, 0, false}.run},
			{"1p8c", traffic{1, 1, 8, n, 0, false}.run},
			{"fanin", traffic{1, 200, 1, n, 0, false}.run},
			{"fanout", traffic{1, 1, 200, n, 0, false}.run},
			{"1000queues", traffic{1000, 1, 1, n, 0, false}.run},
			{"chain", chain(32, n)},
			{"replies", replies(16, n)},
		} {
			compare(b, fmt.Sprintf("%s/cap=%d", p.name, n), p.run)
		}
	}
}

// BenchmarkCancellable sets calls with a context that can end against selects.
func BenchmarkCancellable(b *testing.B) {
	for _, n := range []int{0, 16, 1024} {
		for _, t := range []traffic{{1, 1, 1, n, 0, true}, {1, 2, 5, n, 0, true}, {1, 8, 8, n, 0, true}} {
			compare(b, fmt.Sprintf("%dp%dc/cap=%d", t.senders, t.receivers, n), t.run)
		}
	}
}
