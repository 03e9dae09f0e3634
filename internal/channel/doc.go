// Package channel is the waiting and closing behind hotq.Chan.
//
// # The board
//
// A board is a line of parked calls, a ring of cells, and one word of state that says what both
// hold. The ring is the buffer of a small Chan. An unbounded one keeps its items in an engine.Queue,
// and its calls only read the board until one must wait. So does a large one, at the latest once
// cores compete for it with nobody in line, and a middling one once a crowd does; see grow.go.
//
// A call that has to write a cell or a seat takes the hold, a flag in the state. It writes only
// where the state shows nothing, and commits by the swap that ends the hold. So the state always
// describes a whole board, and a hold can be taken away: a call that tires of waiting freezes the
// state and installs a copy of the board. The holder's commit then fails, and it starts over. This
// follows the obstruction-free transactions of Herlihy, Luchangco, Moir and Scherer ("Software
// Transactional Memory for Dynamic-Sized Data Structures", PODC 2003).
//
// A call that takes an item commits first, keeping the hold, and then reads its cell. So it may end the hold
// by a store of one byte of the state. That store changes nothing in a frozen state, which has the same byte.
//
// A very long line is in pages, most of which the copy shares with the frozen board; see pages.go.
//
// The first board is part of the Chan, which spares a new one an allocation. Once it is replaced, it
// lets go of its ring and its waiters; see clearOut. So a call reads the ring's address before it takes
// the hold, and a stalled call may find a seat empty.
//
// A send to a parked receiver takes no hold. One swap takes the receiver out of line, and the item
// goes straight to it, as in the built-in channel.
//
// # Invariants
//
//  1. The calls in line are all receivers or all senders. With receivers, the buffer is empty.
//     With senders it is full, or a call in flight is about to serve the first.
//  2. While senders are in line, only Force, or a call that began before they joined, adds an item
//     of its own. The front sender's item is buffered before the next one's is touched.
//  3. While the state is idle or closed, no enqueue that has yet to ask the gate is published.
//  4. A waiter is woken once, and only if the call that took it out of line has claimed it. That call
//     wakes it, or leaves it on the bench of lookout.go. A cancellation and a claim exclude each other.
//
// # Linearization
//
// With a ring, a send takes effect at its commit, a receive at the swap that takes its hold, a
// hand-over at the swap that takes the waiter out of line, and a refusal at a load of the state.
// With a queue, items that pass through the queue take effect as the engine says. Close takes
// effect as it sets the flag, but after the sends that had passed the gate.
//
// # Progress
//
// A call that does not park waits for no stalled call. It is
// obstruction-free, not lock-free: two calls could take each other's holds away for ever, if each
// were stalled for tens of microseconds inside every one.
//
// A parked call waits for the call that has begun to serve it. A benched one also waits for the
// lookout, until other calls or Close find that one stalled.
package channel
