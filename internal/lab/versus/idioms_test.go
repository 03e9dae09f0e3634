//go:build unix

package versus

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/hotq/hotq"
)

// gather starts some goroutines for each request, and collects their answers on a new queue.
func gather(n, capacity int) program {
	return func(k kind) (got int) {
		for range max(items()/n/4, 1) {
			answers := k.make(capacity)
			for i := range n {
				go answers.send(i)
			}
			runtime.Gosched() // the request's own work, during which the answers queue up
			for range n {
				answers.recv()
				got++
			}
		}
		return got
	}
}

// broadcast has some goroutines wait on a new queue, and releases them by closing it.
func broadcast(n int) program {
	return func(k kind) int {
		rounds := max(items()/n/4, 1)
		for range rounds {
			gate := k.make(0)
			var waiting atomic.Int64
			together(n+1, func(int) {
				if waiting.Add(1) > int64(n) {
					gate.close()
				} else {
					gate.recv()
				}
			})
		}
		return rounds * n
	}
}

// tokenRing passes one item round a circle of goroutines.
func tokenRing(n int) program {
	return func(k kind) int {
		links := k.makeAll(n, 0)
		laps := max(items()/n, 1)
		together(n, func(id int) {
			in, out := links[id], links[(id+1)%n]
			for i := range laps {
				if id == 0 {
					out.send(i)
					in.recv()
				} else {
					in.recv()
					out.send(i)
				}
			}
		})
		return laps * n
	}
}

// workerPool hands jobs to some workers on one queue, and takes the results from another.
func workerPool(workers, capacity int) program {
	return func(k kind) int {
		jobs, results := k.make(capacity), k.make(capacity)
		go func() {
			defer jobs.close()
			for i := range items() / 2 {
				jobs.send(i)
			}
		}()
		go func() {
			defer results.close()
			together(workers, func(int) {
				for v, ok := jobs.recv(); ok; v, ok = jobs.recv() {
					compute(200)
					results.send(v)
				}
			})
		}()
		return 2 * results.drain()
	}
}

// limiter has some goroutines take one of a few places by a send, and give it back by a receive.
func limiter(n, places int) program {
	return func(k kind) int {
		taken, each := k.make(places), items()/n
		together(n, func(int) {
			for i := range each {
				taken.send(i)
				compute(20)
				taken.recv()
			}
		})
		return each * n
	}
}

// echo is a ping-pong of items of type T on two rendezvous. A Chan's calls get ctx, which never ends.
func echo[T any](ctx context.Context) program {
	return func(k kind) int {
		var v T
		rounds := items() / 2
		if k == builtin {
			ping, pong := make(chan T), make(chan T)
			defer close(ping)
			go func() {
				for v := range ping {
					pong <- v
				}
			}()
			for range rounds {
				ping <- v
				v = <-pong
			}
			return 2 * rounds
		}
		ping, pong := hotq.NewChan[T](0), hotq.NewChan[T](0)
		defer ping.Close()
		go func() {
			for v, err := ping.Recv(ctx); err == nil; v, err = ping.Recv(ctx) {
				_ = pong.Send(ctx, v)
			}
		}()
		for i := range rounds {
			err := ping.Send(ctx, v)
			if err == nil {
				v, err = pong.Recv(ctx)
			}
			if err != nil {
				return 2 * i
			}
		}
		return 2 * rounds
	}
}

// BenchmarkIdioms is what programs use channels for, other than a steady flow of words.
func BenchmarkIdioms(b *testing.B) {
	for _, n := range []int{3, 10, 100} {
		compare(b, fmt.Sprintf("gather%d/cap=0", n), gather(n, 0))
		compare(b, fmt.Sprintf("gather%d/cap=%d", n, n), gather(n, n))
		compare(b, fmt.Sprint("broadcast", n), broadcast(n))
	}
	compare(b, "ring8000", tokenRing(8000))
	for _, n := range []int{0, 64} {
		compare(b, fmt.Sprint("pool16/cap=", n), workerPool(16, n))
	}
	for _, n := range []int{1, 4} {
		compare(b, fmt.Sprint("limiter8/cap=", n), limiter(8, n))
	}
	type key struct{}
	compare(b, "echo/Background", echo[int](background))
	compare(b, "echo/TODO", echo[int](context.TODO()))
	compare(b, "echo/WithValue", echo[int](context.WithValue(background, key{}, 0)))
	compare(b, "echo/128B", echo[[16]int64](background))
	compare(b, "echo/1KB", echo[[128]int64](background))
}
