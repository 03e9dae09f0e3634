package hotq

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/hotq/hotq/internal/channel"
	"github.com/hotq/hotq/internal/engine"
	"github.com/hotq/hotq/internal/misuse"
)

// The errors that a [Chan] returns, besides those of a context.
var (
	ErrFull   = errors.New("hotq: channel is full")
	ErrEmpty  = errors.New("hotq: channel is empty")
	ErrClosed = errors.New("hotq: channel is closed")
)

// Chan is a queue that can be waited on, cancelled and closed, for any number of
// senders and receivers. It must not be copied, and its zero value panics.
//
// A send that returns nil is delivered exactly once, and one that returns an
// error never is. A receive that returns an error has taken nothing. A call
// whose context has already ended fails without looking at the queue; one whose
// context ends while it is being served succeeds. A context has ended if its Err is
// not nil or its Done is closed; with only the second, the error is [context.Canceled].
//
// Parked calls are served first come, first served, and ahead of any call made after
// they parked. A goroutine that is descheduled in mid-call delays the calls that do not
// park by microseconds and a copy of the buffer and of the line of parked calls, not until
// it runs again. That copy aside, a steady flow of sends and receives allocates nothing,
// whether they park or not, once each place in the line has been used. A Chan of 64 to 2,047
// items may enlarge its buffer once, when cores first compete for it. Below 512 that takes
// more than two cores.
//
// Where many goroutines do almost nothing but call one small Chan, it runs a few at a
// time, if that proves faster. The others' calls may then return a millisecond late,
// whatever their contexts say, or later if the goroutine that times this is descheduled.
//
// Under testing/synctest, wait on a Chan and wake it from the same bubble, as
// with a channel made there.
type Chan[T any] struct{ core channel.Chan[T] }

// NewChan returns a Chan that buffers exactly n items. If n is 0, it is a rendezvous: each
// send waits for a receiver to take its item. It panics if n is negative or above the
// maximum given in the package documentation.
func NewChan[T any](n int) *Chan[T] {
	misuse.CheckCapacityFrom[T]("hotq", n, 0)
	c := new(Chan[T])
	c.core.Init(n)
	return c
}

// NewUnboundedChan returns a Chan whose senders never wait.
func NewUnboundedChan[T any]() *Chan[T] {
	c := new(Chan[T])
	c.core.Init(engine.NoLimit)
	return c
}

var zeroChan = misuse.ZeroValue("hotq", "NewChan", "NewUnboundedChan")

// built returns the core of a Chan that has been constructed.
func (c *Chan[T]) built() *channel.Chan[T] {
	if !c.core.Built() {
		panic(zeroChan)
	}
	return &c.core
}

// ended returns the error for a context that has ended. It is never nil.
func ended(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Canceled
}

// failure returns the error, if any, for a call that may wait.
func (c *Chan[T]) failure(ctx context.Context, r channel.Result) error {
	switch r {
	case channel.Done:
		return nil
	case channel.Closed:
		return c.built().Cause()
	default:
		return ended(ctx)
	}
}

// outcome returns the error for a try-call.
func (c *Chan[T]) outcome(r channel.Result, refusal error) error {
	switch r {
	case channel.Done:
		return nil
	case channel.Refused:
		return refusal
	default:
		return c.built().Cause()
	}
}

// The methods that pass an item by value are never inlined, for the reason given in bounded.go.

// TrySend adds v without waiting for room. It returns [ErrFull] or [ErrClosed]
// if it cannot.
//
// On a rendezvous it succeeds only if a receiver is waiting. If that one is in a select on
// [Chan.RecvReady], TrySend wakes it and gives it a millisecond to call TryRecv. TryRecv does
// the same for a select on [Chan.SendReady].
//
//go:noinline
func (c *Chan[T]) TrySend(v T) error {
	r := c.core.Offer(&v)
	if r == channel.Done {
		return nil
	}
	if r == channel.Refused && c.core.Courts() {
		r = c.core.Court(channel.Senders, &v)
	}
	return c.outcome(r, ErrFull)
}

// TryRecv takes an item without waiting for one. It returns [ErrEmpty] if there
// is none, or [ErrClosed] if there will never be another.
//
//go:noinline
func (c *Chan[T]) TryRecv() (v T, err error) {
	switch c.core.Glance() {
	case channel.Bare:
		if !c.core.Courts() {
			err = ErrEmpty
			return
		}
	case channel.BareAndClosed:
		err = c.core.Cause()
		return
	}
	r := c.core.Poll(&v)
	if r == channel.Done {
		return
	}
	if r == channel.Refused && c.core.Courts() {
		r = c.core.Court(channel.Receivers, &v)
	}
	err = c.outcome(r, ErrEmpty)
	return
}

// Send adds v, waiting for room if need be. It returns [ErrClosed] if the Chan
// is closed first, or the context's error if that ends first.
//
//go:noinline
func (c *Chan[T]) Send(ctx context.Context, v T) error {
	endless := channel.IsBackground(ctx)
	if !endless {
		var over bool
		if over, endless = channel.Ask(ctx); over {
			return ended(ctx)
		}
	}
	// This is the first round of core.Wait, which says why it is spelled out.
	w, r := c.core.Send(&v, endless)
	if w != nil {
		w.Sleep()
		r = c.core.Leave(w, &v)
	}
	if r == channel.Done {
		return nil
	}
	if r == channel.Refused {
		r, _ = c.core.Wait(channel.Senders, &v, ctx.Done(), nil)
	}
	return c.failure(ctx, r)
}

// Recv takes an item, waiting for one if need be. It returns [ErrClosed] once
// the Chan is closed and every accepted item has been taken, or the context's
// error if that ends first.
//
//go:noinline
func (c *Chan[T]) Recv(ctx context.Context) (v T, err error) {
	endless := channel.IsBackground(ctx)
	if !endless {
		var over bool
		if over, endless = channel.Ask(ctx); over {
			err = ended(ctx)
			return
		}
	}
	w, r := c.core.Recv(&v, endless)
	if w != nil {
		w.Sleep()
		r = c.core.Leave(w, &v)
	}
	if r == channel.Done {
		return
	}
	if r == channel.Refused {
		r, _ = c.core.Wait(channel.Receivers, &v, ctx.Done(), nil)
	}
	err = c.failure(ctx, r)
	return
}

// ForceSend adds v without waiting for room. If the Chan is full, it also removes the oldest
// item, and returns that item and true. So v goes ahead of any parked sender's item.
// On a rendezvous it drops v itself where TrySend would fail. Once the Chan is closed, it
// drops nothing and returns [ErrClosed].
//
// With a capacity of 64 or more, adding and removing may be two steps, so that no call waits for
// another. Of two that run at once, the one whose item goes in first may then return the newer
// of the two that are dropped. A receiver that comes between the steps may find an item more
// than the capacity. Sends in flight count towards the capacity, as for TrySend.
//
//go:noinline
func (c *Chan[T]) ForceSend(v T) (evicted T, ok bool, err error) {
	var r channel.Result
	if ok, r = c.built().Force(&v, &evicted); r == channel.Closed {
		err = c.core.Cause()
	}
	return
}

// SendBatch adds all of vs, in order, waiting for room as need be. It returns
// how many it added, which is short only with an error as from [Chan.Send].
// Other senders' items may fall among them. An empty vs returns 0 and nil.
func (c *Chan[T]) SendBatch(ctx context.Context, vs []T) (int, error) {
	n := 0
	for n < len(vs) {
		if channel.HasEnded(ctx) {
			return n, ended(ctx)
		}
		sent, _ := c.built().OfferBatch(vs[n:])
		if n += sent; n == len(vs) {
			break
		}
		if r, _ := c.core.Wait(channel.Senders, &vs[n], ctx.Done(), nil); r != channel.Done {
			return n, c.failure(ctx, r)
		}
		n++
	}
	return n, nil
}

// RecvBatch waits for at least one item, fills a prefix of dst with what is
// there, and returns its length. It returns 0 with an error as from [Chan.Recv].
// An empty dst returns 0 and nil.
func (c *Chan[T]) RecvBatch(ctx context.Context, dst []T) (int, error) {
	if len(dst) == 0 {
		return 0, nil
	}
	if channel.HasEnded(ctx) {
		return 0, ended(ctx)
	}
	if n, _ := c.built().PollBatch(dst); n > 0 {
		return n, nil
	}
	if r, _ := c.core.Wait(channel.Receivers, &dst[0], ctx.Done(), nil); r != channel.Done {
		return 0, c.failure(ctx, r)
	}
	n, _ := c.core.PollBatch(dst[1:])
	return 1 + n, nil
}

// RecvBatchWithin waits for a first item as [Chan.RecvBatch] does. It then goes on until dst is
// full, d has passed, the Chan is closed and drained, or ctx ends, and returns the number of items
// and nil. dst may be longer than the capacity. With d ≤ 0 it is RecvBatch.
//
// It does not wake for each item. They stay in the buffer, where other receivers may take
// them, until there are enough to fill dst or half the capacity.
func (c *Chan[T]) RecvBatchWithin(ctx context.Context, dst []T, d time.Duration) (int, error) {
	n, err := c.RecvBatch(ctx, dst)
	if n > 0 && n < len(dst) && d > 0 {
		n += c.core.Collect(dst[n:], d, ctx.Done())
	}
	return n, err
}

// All returns an iterator that receives until the Chan is closed and drained, or
// ctx ends; ctx.Err tells the two apart. Leaving the loop early loses nothing.
func (c *Chan[T]) All(ctx context.Context) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			if v, err := c.Recv(ctx); err != nil || !yield(v) {
				return
			}
		}
	}
}

// RecvReady returns a channel, for use in a select, that is closed once the Chan
// has an item or is closed. Follow it with [Chan.TryRecv], and select again on
// [ErrEmpty]: readiness reserves nothing, and another receiver may come first.
//
// Call RecvReady anew for each select. Any number of goroutines may watch at
// once, and one that picks another case has nothing to undo. On a nil Chan it returns
// nil, which disables the case.
//
// A rendezvous has an item while a sender is parked. There the channel may also deliver a value,
// when another goroutine selects or tries to send.
func (c *Chan[T]) RecvReady() <-chan struct{} {
	if c == nil {
		return nil
	}
	return c.built().RecvReady()
}

// SendReady is [Chan.RecvReady] for senders: its channel is closed once the Chan
// has room or is closed. Follow it with [Chan.TrySend], and select again on
// [ErrFull].
func (c *Chan[T]) SendReady() <-chan struct{} {
	if c == nil {
		return nil
	}
	return c.built().SendReady()
}

// Close stops the Chan accepting items and wakes every waiter. Receivers still
// get all that it accepted. Any goroutine may call Close, any number of times.
func (c *Chan[T]) Close() { c.built().Close(&ErrClosed) }

// CloseWithError is [Chan.Close], but the calls that would return [ErrClosed] return an
// error that [errors.Is] matches to both ErrClosed and err. Only the first close of either
// kind counts. A nil err makes it a plain Close.
func (c *Chan[T]) CloseWithError(err error) {
	if err == nil {
		c.Close()
		return
	}
	both := fmt.Errorf("%w: %w", ErrClosed, err)
	c.built().Close(&both)
}

// Len returns the number of buffered items, in constant time. It is exact when
// no call is in flight, and always between 0 and Cap.
func (c *Chan[T]) Len() int { return c.built().Len() }

// Cap returns the capacity, which is [math.MaxInt] for an unbounded Chan.
func (c *Chan[T]) Cap() int { return c.core.Cap() }
