// Package engine is the queue behind hotq.Bounded, Unbounded and a large Chan.
//
// # Tickets and cells
//
// A queue is a list of segments. A segment is an array of cells and two counters,
// tail and head. A call draws a ticket from one of them by fetch-and-add, and the
// ticket names its cell. The enqueuer writes the value and publishes it by a swap
// of the cell's stamp. The dequeuer reads the value and stamps the cell taken. A
// dequeuer that tires of waiting swaps the stamp to void instead, and both draw
// again. That much is Morrison and Afek's infinite array ("Fast Concurrent Queues
// for x86 Processors", PPoPP 2013), with counters in each segment as in Ramalhete
// and Correia's FAAArrayQueue.
//
// Each cell is used once in a segment's life. When all its cells are finished
// with, the segment starts a new life. If both ends are still in it, it may do so where it
// stands, which is called a lap. A stalled call only keeps its own segment out of use.
//
// # Invariants
//
//  1. A counter carries a limit in the same word, and a ticket at or beyond the
//     limit does not exist. Only the segment that Queue.tail names has tail tickets
//     left, and only the one that Queue.head names has head tickets left.
//  2. The tail's limit is never more than the capacity ahead of the head, not counting
//     holes. A call of [Queue.Force] or [Queue.Overfill] goes one further, and takes one out.
//  3. A ticket is voided only once the head has passed it, or by a call that moves
//     the head past it or records it as a hole before returning. At rest, every other
//     ticket from head up to tail therefore holds an item.
//  4. A cell belongs to the enqueuer that drew its ticket until that one publishes
//     or abandons it, and once published, to the dequeuer that drew the same ticket.
//  5. A life ends with a lap or with a move of the tail, never both: a lap and a pin swap the
//     same word. After a lap, a counter may be one life behind. It is then spent, and any
//     call that takes a view of it brings it forward.
//  6. A life ends only when all its cells are final, which they then stay. Any that lie before
//     a mark of that life have been seen to be.
//
// # Linearization
//
// Items are ordered by ticket. An enqueue takes effect when it, or any enqueue with
// a later ticket, publishes. A dequeue takes effect at its draw, or with its item's
// enqueue if that is later. Empty takes effect at a load of the head, after which
// every cell up to the tail is found unpublished. Full takes effect at a load of
// the head that is the capacity behind the tail; tickets in flight count.
//
// # Progress
//
// Everything but Force is lock-free, allocation aside. Every wait is bounded, and
// whoever tires of one finishes or cancels the step that it was waiting for. Calls
// cannot void each other's tickets for ever. A dequeuer draws without looking only as it
// begins or enters a segment's life. Otherwise it has seen a published item, which some
// dequeuer then gets, or the call is a DequeueFinal or an Overfill, which are only obstruction-free. An
// enqueuer voids tickets at most once in a call, and a Force twice.
package engine
