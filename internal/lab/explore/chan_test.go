//go:build hotq_explore

package explore_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hotq/hotq"
	"github.com/hotq/hotq/internal/lab/explore"
	"github.com/hotq/hotq/internal/lab/history"
	"github.com/hotq/hotq/internal/seam"
)

// The letters of a program for a Chan. A word that opens with a digit starts once
// that goroutine has parked.
const (
	send       = 's'
	sendBatch  = 'S'
	trySend    = 'e'
	selectSend = 'w' // SendReady and TrySend, until one succeeds
	forceSend  = 'f'
	recv       = 'r'
	recvBatch  = 'R'
	recvWithin = 'B' // for a batch of withinSize
	tryRecv    = 'd'
	selectRecv = 'v'
	closeChan  = 'c'
	closeWith  = 'C' // with an error
	cancelable = 'k' // the goroutine's later calls take the context that cancel ends
	cancel     = 'x'

	expire = 't' // RecvBatchWithin's time runs out

	sending    = "sSewf"
	parking    = "sSrRB"
	withinSize = 3
)

var errProtocol = errors.New("against Chan's contract")

// chanStage is one Chan in one run.
type chanStage struct {
	run    *explore.Run
	ch     *hotq.Chan[uint64]
	ctx    context.Context
	cancel context.CancelFunc
	clock  int64
	ops    []history.Op
	known
	closing  bool  // Close has been called, though it may not have returned
	closedBy int64 // when a caller first knew that it had taken effect, or 0
	cause    error // the first ErrClosed that a call returned
	expired  bool
	timers   []chan time.Time
}

// known is what some caller has been told.
type known struct{ closed, drained bool }

// sawClosed follows a call that shows the Chan to be closed.
func (st *chanStage) sawClosed() {
	if !st.closed {
		st.clock++
		st.closed, st.closedBy = true, st.clock
	}
}

// chanActor makes one goroutine's calls.
type chanActor struct {
	*chanStage
	id       int
	ctx      context.Context
	last     uint64 // the last value offered
	received []uint64
	dst      []uint64 // of its last RecvBatchWithin
	offered  int      // by its last send
	inCall   rune     // 0 between calls

	// As of the start of the present call:
	began     int64
	before    known
	cancelled bool
}

func (a *chanActor) begin(name string) {
	a.run.Call(name)
	a.clock++
	a.began, a.before, a.cancelled = a.clock, a.known, a.ctx.Err() != nil
}

func (a *chanActor) values(n int) []uint64 {
	vs := make([]uint64, n)
	a.offered = n
	for i := range vs {
		a.last++
		vs[i] = a.last
	}
	return vs
}

// end records a call that moved items and then returned err, and checks the rules
// for closing and cancelling, which the history knows nothing of.
func (a *chanActor) end(kind history.Kind, moved []uint64, err error, takesContext bool) {
	a.run.Return()
	a.clock++
	op := history.Op{Client: a.id, Kind: kind, Call: a.began, Return: a.clock}
	// Only an open Chan accepts a send or refuses a call, so those take effect before the close.
	whileOpen := op
	if a.closed && !a.before.closed {
		whileOpen.Return = a.closedBy
	}
	for _, v := range moved {
		done := op
		if kind == history.Enqueue {
			done = whileOpen
			done.In = v
		} else {
			done.Out = v
			a.received = append(a.received, v)
		}
		done.OK = true
		a.ops = append(a.ops, done)
	}
	refused := errors.Is(err, hotq.ErrFull) || errors.Is(err, hotq.ErrEmpty)
	closed, cancelled := errors.Is(err, hotq.ErrClosed), errors.Is(err, context.Canceled)
	if refused {
		a.ops = append(a.ops, whileOpen)
	} else if closed && kind == history.Dequeue {
		a.ops = append(a.ops, op)
	}
	if kind == history.Enqueue && (closed || cancelled) {
		op.Kind = history.Failed
		a.ops = append(a.ops, slices.Repeat([]history.Op{op}, a.offered-len(moved))...)
	}
	if closed && a.cause == nil {
		a.cause = err
	}
	for _, rule := range []struct {
		broken bool
		what   string
	}{
		{err == nil && len(moved) == 0, "nothing, without an error"},
		{refused && takesContext, "a refusal from a call that should wait"},
		{closed && err.Error() != a.cause.Error(), "a second cause"},
		{closed && !a.closing, "closed, before any Close"},
		{refused && a.before.closed, "a refusal from a closed Chan"},
		{len(moved) > 0 && kind == history.Enqueue && a.before.closed, "a send on a closed Chan"},
		{len(moved) > 0 && a.before.drained, "an item after the last"},
		{cancelled && a.ctx.Err() == nil, "cancelled, with a live context"},
		{takesContext && a.cancelled && (!cancelled || len(moved) > 0), "no heed to a context that had ended"},
	} {
		if rule.broken {
			a.run.Failf("%w: g%d moved %v and returned %v: %s", errProtocol, a.id, moved, err, rule.what)
		}
	}
	if closed {
		a.sawClosed()
		a.drained = a.drained || kind == history.Dequeue
	}
}

// unless returns the one item that a call moved, unless it failed.
func unless(err error, v uint64) []uint64 {
	if err != nil {
		return nil
	}
	return []uint64{v}
}

func (a *chanActor) trySend() error {
	a.begin("TrySend")
	v := a.values(1)[0]
	err := a.ch.TrySend(v)
	a.end(history.Enqueue, unless(err, v), err, false)
	return err
}

func (a *chanActor) tryRecv() error {
	a.begin("TryRecv")
	v, err := a.ch.TryRecv()
	a.end(history.Dequeue, unless(err, v), err, false)
	return err
}

func (a *chanActor) forceSend() {
	a.begin("ForceSend")
	v := a.values(1)[0]
	evicted, ok, err := a.ch.ForceSend(v)
	if ok && (err != nil || a.ch.Cap() == 0 && evicted != v) {
		a.run.Failf("%w: ForceSend(%d) evicted %d, with error %v", errProtocol, v, evicted, err)
	}
	if ok && a.ch.Cap() == 0 {
		return
	}
	if a.end(history.Enqueue, unless(err, v), err, false); err == nil {
		op := &a.ops[len(a.ops)-1]
		if op.Kind, op.Out, op.OK = history.Force, evicted, ok; ok {
			op.Return = a.clock // the eviction may be a second step, after the close
		}
	}
}

// newTimer returns a timer that fires when the program says.
func (st *chanStage) newTimer(d time.Duration) *time.Timer {
	timer, due := time.NewTimer(d), make(chan time.Time, 1)
	if timer.C = due; st.expired {
		due <- time.Time{}
	} else {
		st.timers = append(st.timers, due)
	}
	return timer
}

// selecting is the select loop that RecvReady and SendReady are made for.
func (a *chanActor) selecting(name string, ready func() <-chan struct{}, try func() error, refusal error) {
	// Each refusal takes a call by another goroutine, and no program has this many.
	const mostTries = 50
	for range mostTries {
		a.run.Call(name)
		if !seam.Await(ready(), a.ctx.Done(), nil) || !errors.Is(try(), refusal) {
			return
		}
	}
	a.run.Failf("%w: g%d spins, since %s is always ready", errProtocol, a.id, name)
}

func (a *chanActor) call(letter rune) {
	a.inCall = letter
	a.run.Excuse(strings.ContainsRune(parking+"wv", letter))
	switch letter {
	case send:
		a.begin("Send")
		v := a.values(1)[0]
		err := a.ch.Send(a.ctx, v)
		a.end(history.Enqueue, unless(err, v), err, true)
	case sendBatch:
		a.begin("SendBatch")
		vs := a.values(batchSize)
		n, err := a.ch.SendBatch(a.ctx, vs)
		if (n == len(vs)) != (err == nil) {
			a.run.Failf("%w: SendBatch of %d = %d, %v", errProtocol, len(vs), n, err)
		}
		a.end(history.Enqueue, vs[:n], err, true)
	case recv:
		a.begin("Recv")
		v, err := a.ch.Recv(a.ctx)
		a.end(history.Dequeue, unless(err, v), err, true)
	case recvBatch:
		a.begin("RecvBatch")
		dst := make([]uint64, batchSize)
		n, err := a.ch.RecvBatch(a.ctx, dst)
		a.end(history.Dequeue, dst[:n], err, true)
	case recvWithin:
		a.begin("RecvBatchWithin")
		dst := make([]uint64, withinSize)
		a.dst = dst
		n, err := a.ch.RecvBatchWithin(a.ctx, dst, time.Hour)
		if n > 0 && (err != nil || n < len(dst) && !a.closing && !a.expired && a.ctx.Err() == nil) {
			a.run.Failf("%w: RecvBatchWithin of %d = %d, %v", errProtocol, len(dst), n, err)
		}
		a.end(history.Dequeue, dst[:n], err, true)
	case forceSend:
		a.forceSend()
	case trySend:
		_ = a.trySend() // recorded and checked
	case tryRecv:
		_ = a.tryRecv()
	case selectSend:
		a.selecting("SendReady", a.ch.SendReady, a.trySend, hotq.ErrFull)
	case selectRecv:
		a.selecting("RecvReady", a.ch.RecvReady, a.tryRecv, hotq.ErrEmpty)
	case closeChan, closeWith:
		a.run.Call("Close")
		if a.closing = true; letter == closeChan {
			a.ch.Close()
		} else {
			a.ch.CloseWithError(fmt.Errorf("closed by g%d", a.id))
		}
		a.sawClosed()
	case expire:
		a.run.Call("expire")
		for _, due := range a.timers {
			due <- time.Time{}
		}
		a.expired, a.timers = true, nil
	case cancelable:
		a.ctx = a.chanStage.ctx
	case cancel:
		a.run.Call("cancel")
		a.cancel()
	}
	a.inCall = 0
}

// mustBeEntitledToWait fails if a is blocked, with nothing running, in a call that
// could end.
func (a *chanActor) mustBeEntitledToWait(held int, actors []*chanActor) {
	sends := strings.ContainsRune(sending, a.inCall)
	canMove := slices.ContainsFunc(actors, func(other *chanActor) bool {
		return strings.ContainsRune(parking, other.inCall) && strings.ContainsRune(sending, other.inCall) != sends && a.ch.Cap() == 0
	})
	switch {
	case sends:
		canMove = canMove || held < a.ch.Cap()
	case a.inCall == recvWithin:
		got := slices.Index(a.dst, 0)
		canMove = canMove || held > 0 && got == 0 || held >= max(1, min(a.ch.Cap()/2, withinSize-got)) || got > 0 && a.expired
	default:
		canMove = canMove || held > 0
	}
	if a.inCall != 0 && (canMove || a.closed || a.ctx.Err() != nil) {
		a.run.Failf("%w: g%d lost a wake-up: %d items, closed %t, context error %v", explore.ErrDeadlock, a.id, held, a.closed, a.ctx.Err())
	}
}

// met checks that each item's send and receive overlapped, as on a rendezvous they must. It returns
// the calls that moved an item, which must then look like those of an unbounded queue.
func (st *chanStage) met() (moves []history.Op) {
	for _, op := range st.ops {
		if op.Kind != history.Dequeue && (op.OK || op.Kind == history.Force) {
			if !slices.ContainsFunc(st.ops, func(o history.Op) bool { return o.Out == op.In && o.Call < op.Return }) {
				st.run.Failf("%w: nobody was there to receive %d:\n%s", errProtocol, op.In, history.Format(st.ops))
			}
			op.Kind, op.OK = history.Enqueue, true
		}
		if op.OK {
			moves = append(moves, op)
		}
	}
	return moves
}

// playChan runs c until nothing can move, and closes the Chan to free whoever is
// rightly still waiting. It returns the values received, by goroutine and then
// the rest. If mustEnd is set, nobody may be left waiting.
func playChan(r *explore.Run, e entry, c trial, j *judge, mustEnd bool) (received []uint64) {
	st := &chanStage{run: r, ch: e.New(c.capacity).(chanQueue).Chan()}
	seam.Timers = st.newTimer
	st.ctx, st.cancel = context.WithCancel(context.Background())
	defer st.cancel()
	words := strings.Fields(c.program)
	main := &chanActor{chanStage: st, id: len(words), ctx: context.Background()}
	for _, letter := range c.opening() {
		main.call(letter)
	}
	main.received, main.last = nil, 10_000

	actors := make([]*chanActor, len(words))
	for id, word := range words {
		const valuesEach = 100
		actors[id] = &chanActor{chanStage: st, id: id, ctx: context.Background(), last: uint64(id+1) * valuesEach}
		var ready func() bool
		if ahead := int(word[0] - '0'); ahead < id {
			word, ready = word[1:], func() bool { return r.HasParked(ahead) }
		}
		r.GoWhen(ready, func() {
			for _, letter := range word {
				actors[id].call(letter)
			}
		})
	}
	r.Settle()
	r.Call("Len")
	held := st.ch.Len()
	for _, a := range actors {
		a.mustBeEntitledToWait(held, actors)
	}
	if mustEnd {
		r.Wait()
	}
	// The history then shows whether the Chan has lost or gained room.
	finished := !slices.ContainsFunc(actors, func(a *chanActor) bool { return a.inCall != 0 })
	for finished && held <= c.capacity && main.trySend() == nil {
		held++
	}
	main.call(closeChan)
	r.Wait()
	for n := len(st.ops); n >= 0 && main.tryRecv() == nil; n-- {
	}
	if finished && len(main.received) != held {
		r.Failf("%w: %d at rest, with %d items inside", errLen, held, len(main.received))
	}
	if c.capacity == 0 {
		j.check(r, history.Rules{}, st.met())
	} else {
		j.check(r, history.Rules{Capacity: c.capacity, Traits: e.Traits}, st.ops)
	}
	for _, a := range append(actors, main) {
		received = append(received, a.received...)
	}
	return received
}

type chanQueue interface{ Chan() *hotq.Chan[uint64] }
