//go:build unix

package versus

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/hotq/hotq"
)

// These have the shapes of the benchmarks in Go's runtime/chan_test.go.

// everywhere runs body on each processor, with that one's share of a run's rounds.
func everywhere(rounds int, body func(rounds int)) int {
	procs := runtime.GOMAXPROCS(0)
	together(procs, func(int) { body(rounds / procs) })
	return rounds / procs * procs
}

// bursts sends a hundred items and then receives as many, again and again.
func bursts(p pipe, rounds int) {
	const burst = 100
	for range rounds / burst {
		for i := range burst {
			p.send(i)
		}
		for range burst {
			p.recv()
		}
	}
}

// volley has two goroutines take turns to send on one rendezvous.
func volley(work int) program {
	return func(k kind) int {
		p, n := k.make(0), items()/2
		together(2, func(id int) {
			for i := range n {
				if i%2 == id {
					p.send(i)
				} else {
					p.recv()
				}
				compute(work)
			}
		})
		return n
	}
}

// crowd has a sender and a receiver for each processor.
func crowd(capacity, work int) program {
	return func(k kind) int {
		procs := runtime.GOMAXPROCS(0)
		return traffic{1, procs, procs, capacity, work, false}.run(k)
	}
}

// popular has many goroutines wait on a queue of their own and on one shared signal, which for a
// Chan is a context.
func popular(k kind) int {
	const waiters = 1000
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	pipes, rounds := k.makeAll(waiters, 0), items()/waiters
	together(waiters+1, func(id int) {
		for range rounds {
			if id < waiters {
				pipes[id].recvUntil(ctx)
				continue
			}
			for _, p := range pipes {
				p.send(0)
			}
		}
	})
	return rounds * waiters
}

// semaphore has each processor take a permit and give it back. As in Go's benchmark, the items are empty.
func semaphore(k kind) int {
	procs := runtime.GOMAXPROCS(0)
	permits, ourPermits := make(chan struct{}, procs), hotq.NewChan[struct{}](procs)
	return everywhere(8*items(), func(rounds int) {
		for range rounds {
			if k == builtin {
				permits <- struct{}{}
				<-permits
			} else if ourPermits.Send(background, struct{}{}) != nil {
				panic("send on a closed Chan")
			} else if _, err := ourPermits.Recv(background); err != nil {
				panic(err)
			}
		}
	})
}

var escaped pipe

// BenchmarkRuntime is the shapes that use one queue at a time.
func BenchmarkRuntime(b *testing.B) {
	compare(b, "MakeChan", func(k kind) int {
		for range items() {
			escaped = k.make(8)
		}
		return items()
	})
	compare(b, "ChanNonblocking", func(k kind) int {
		p := k.make(0)
		return everywhere(32*items(), func(rounds int) {
			for range rounds {
				p.poll()
			}
		})
	})
	compare(b, "ChanUncontended", func(k kind) int {
		return everywhere(8*items(), func(rounds int) { bursts(k.make(100), rounds) })
	})
	compare(b, "ChanContended", func(k kind) int {
		p := k.make(100 * runtime.GOMAXPROCS(0))
		return everywhere(8*items(), func(rounds int) { bursts(p, rounds) })
	})
	compare(b, "ChanSync", volley(0))
	compare(b, "ChanSyncWork", volley(1000))
	for _, n := range []int{0, 10, 100} {
		compare(b, fmt.Sprint("ChanProdCons", n), crowd(n, 0))
		compare(b, fmt.Sprint("ChanProdConsWork", n), crowd(n, 100))
	}
	compare(b, "ReceiveDataFromClosedChan", func(k kind) int {
		p := k.make(items())
		for p.offer(0) {
		}
		p.close()
		startClock() // Go's benchmark times only the receives
		return p.drain()
	})
	compare(b, "ChanCreation", func(k kind) int {
		return everywhere(8*items(), func(rounds int) {
			for range rounds {
				p := k.make(1)
				p.send(0)
				p.recv()
			}
		})
	})
	compare(b, "ChanSem", semaphore)
	compare(b, "ChanPopular", popular)
	compare(b, "ChanClosed", func(k kind) int {
		p := k.make(0)
		p.close()
		return everywhere(32*items(), func(rounds int) {
			for range rounds {
				p.poll()
			}
		})
	})
}

// shuttle takes an item from whichever of two queues has one, and sends it to the other.
func shuttle(a, b pipe) {
	if a.ours == nil {
		select {
		case v := <-a.builtin:
			b.builtin <- v
		case v := <-b.builtin:
			a.builtin <- v
		}
		return
	}
	for {
		from, to := a, b
		select {
		case <-a.ours.RecvReady():
		case <-b.ours.RecvReady():
			from, to = b, a
		}
		if v, err := from.ours.TryRecv(); err == nil {
			to.send(v)
			return
		}
	}
}

// sendAny sends on one of three queues, unless done is closed first.
func sendAny(p [3]pipe, done <-chan struct{}) bool {
	if p[0].ours == nil {
		select {
		case p[0].builtin <- 0:
		case p[1].builtin <- 0:
		case p[2].builtin <- 0:
		case <-done:
			return false
		}
		return true
	}
	for i := 0; ; i = 0 {
		select {
		case <-p[0].ours.SendReady():
		case <-p[1].ours.SendReady():
			i = 1
		case <-p[2].ours.SendReady():
			i = 2
		case <-done:
			return false
		}
		if p[i].offer(0) {
			return true
		}
	}
}

func recvAny(p [3]pipe) {
	if p[0].ours == nil {
		select {
		case <-p[0].builtin:
		case <-p[1].builtin:
		case <-p[2].builtin:
		}
		return
	}
	for i := 0; ; i = 0 {
		select {
		case <-p[0].ours.RecvReady():
		case <-p[1].ours.RecvReady():
			i = 1
		case <-p[2].ours.RecvReady():
			i = 2
		}
		if p[i].poll() {
			return
		}
	}
}

// BenchmarkRuntimeSelect is the shapes that select over several queues.
func BenchmarkRuntimeSelect(b *testing.B) {
	compare(b, "SelectUncontended", func(k kind) int {
		return everywhere(items(), func(rounds int) {
			a, b := k.make(1), k.make(1)
			a.send(0)
			for range rounds {
				shuttle(a, b)
			}
		})
	})
	compare(b, "SelectSyncContended", func(k kind) int {
		p, done := [3]pipe{k.make(0), k.make(0), k.make(0)}, make(chan struct{})
		defer close(done)
		return everywhere(items()/16, func(rounds int) {
			go func() {
				for sendAny(p, done) {
				}
			}()
			for range rounds {
				recvAny(p)
			}
		})
	})
	compare(b, "SelectAsyncContended", func(k kind) int {
		a, b := k.make(runtime.GOMAXPROCS(0)), k.make(runtime.GOMAXPROCS(0))
		return everywhere(items(), func(rounds int) {
			a.send(0)
			for range rounds {
				shuttle(a, b)
			}
		})
	})
	compare(b, "SelectNonblock", func(k kind) int {
		a, b, c, d := k.make(0), k.make(0), k.make(1), k.make(1)
		return everywhere(8*items(), func(rounds int) {
			for range rounds {
				_, _, _, _ = a.poll(), b.offer(0), c.poll(), d.offer(0)
			}
		})
	})
	// Each call also waits on a timeout and a signal, which for a Chan are one context.
	compare(b, "SelectProdCons", func(k kind) int {
		p, stop, procs := k.make(128), make(chan struct{}), runtime.GOMAXPROCS(0)
		together(2*procs, func(id int) {
			ctx, cancel := context.WithTimeout(background, time.Hour)
			defer cancel()
			timeout := time.After(time.Hour)
			in, out := p.builtin, p.builtin
			if id < procs {
				in = nil
			} else {
				out = nil
			}
			for range items() / procs {
				switch compute(100); {
				case k == builtin && in == nil:
					select {
					case out <- 0:
					case <-timeout:
					case <-stop:
					}
				case k == builtin:
					select {
					case <-in:
					case <-timeout:
					case <-stop:
					}
				case id < procs:
					p.sendUntil(ctx, 0)
				default:
					p.recvUntil(ctx)
				}
			}
		})
		return items() / procs * procs
	})
}
