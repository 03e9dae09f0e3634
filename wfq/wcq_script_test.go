//go:build hotq_explore

package wfq

import (
	"testing"

	"github.com/hotq/hotq/internal/lab/explore"
)

// While a helper stalls, the index is added for its ticket, and a lap later another request gives
// that entry up. The helper must not take the new note to mean that its own ticket was given up.
func TestWCQLaterNoteDoesNotRepeatAnIndex(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := NewBounded[int](4)
		r := &q.used
		owner, index := wcqStallEnqueue(q, 7)
		ticket := wcqHold(&r.tail, owner)
		helper := stall(func() { r.tail.serve(owner, r.tryEnqueueSlow) })

		c := r.cell(ticket)
		if r.lap.older(wcqEntry(c.Lo()), ticket) { // a second helper fills the entry, and stalls
			c.CompareAndSwapLo(c.Lo(), uint64(r.lap.filled(ticket, index)|wcqProvisional))
		}
		wcqDraw(r.head.cell) // and so does the ticket's dequeuer
		wcqUnhelpful(q)
		for range len(r.cells) - 1 {
			wcqPut(t, q, 0)
			wcqDrain(t, q, 0)
		}
		later, _ := wcqStallEnqueue(q, 8)
		r.concludeEnqueue(later)

		helper.Finish()
		r.consume(c, wcqEntry(c.Lo()), ticket)
		r.concludeEnqueue(owner)
		wcqDrain(t, q, 8)
	})
}

// While a helper stalls, the request's bid wins. The helper must not take it for a lost one, and bid again.
func TestWCQWonBidIsNotRaised(t *testing.T) {
	explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
		q := NewBounded[int](2)
		c := &q.used.tail
		owner, _ := wcqStallEnqueue(q, 7)
		ticket := c.next()
		wcqBid(c, owner)
		helper := stall(func() { c.drawFor(owner, ticket.in(wcqBidding)) })
		c.cell.CompareAndSwap(uint64(ticket), wcqNobody, uint64(ticket+wcqStep), uint64(owner.Index())+1)
		helper.Finish()
		if got := c.request(owner).load().ticket(); got != ticket {
			t.Errorf("the request won ticket %d, and went on to %d", ticket, got)
		}
	})
}

// Two enqueuers whose tickets are far apart move the horizon at once. It must end beyond the later one.
func TestWCQRacingEnqueuersHideNoItem(t *testing.T) {
	for stalled := range 2 {
		explore.EachStall(t, func(_ *explore.Script, stall explore.StallFunc) {
			r := &NewBounded[int](1).used
			early := wcqDraw(r.tail.cell)
			r.tail.cell.AddLo(2 * wcqSlack)
			tickets := []wcqTicket{early, wcqDraw(r.tail.cell)}
			call := stall(func() { r.reveal(tickets[stalled]) })
			r.reveal(tickets[1-stalled])
			if call.Finish(); r.drained(tickets[1]) {
				t.Errorf("enqueuer %d stalled, and dequeuers stop short of the later item", stalled)
			}
		})
	}
}
