package engine

// A batch draws a run of neighbouring tickets, and publishes it with one swap: that
// of its first cell, the leader. The other cells get plain member stamps beforehand.
//
// A run must be published whole or not at all, or its items would fall out of order.
// So whoever voids one of its cells must void its leader first, without knowing where
// the run starts. One rule sees to that: members are stamped from the last to the
// first, and cells are voided from the first to the last. While a cell is blank, the
// enqueuer has therefore stamped nothing between it and its leader, and the blank
// stretch that ends at the cell either includes the leader or follows a void.

// runBytes keeps the filling of a run well inside a dequeuer's patience.
const runBytes = 8 << 10

// fill writes items to the run that starts at ticket t, and publishes it. If the run
// has been voided, it abandons it and returns false.
func (s *segment[T]) fill(t window, items []T) bool {
	run := s.cells[t.index():][:len(items)]
	fetchRun(run)
	// Four cells go in each round, here and in drain, since the rest of a round takes longer than copying a word.
	i := 0
	for ; i < len(run)-3; i += 4 {
		c, v := run[i:i+4:i+4], items[i:i+4:i+4]
		c[0].value[0] = v[0]
		c[1].value[0] = v[1]
		c[2].value[0] = v[2]
		c[3].value[0] = v[3]
	}
	for ; i < len(run); i++ {
		run[i].value[0] = items[i]
	}
	return s.publish(t, len(run))
}

// publish is the end of fill, for a run of n cells that hold their values.
func (s *segment[T]) publish(t window, n int) bool {
	run, l := s.cells[t.index():][:n], t.life()
	if publishRun(run, l) || run[0].decide(l, filled) {
		return true
	}
	abandon(run, l)
	// The head has reached the leader, but the rest of the run would be a gap in the queue.
	s.head.skipTo(l, t.index()+n)
	s.skipVoids()
	return false
}

// abandon wipes a run that the caller drew in life l and will not publish, and gives it up.
func abandon[T any](run []cell[T], l life) {
	for i := range run {
		run[i].value = [1]T{}
	}
	stampAll(run, l.stamp(abandoned))
}

// skipVoids draws and abandons the tickets ahead of the tail that dequeuers have
// voided already, which spares enqueuers from failing at each in turn.
func (s *segment[T]) skipVoids() {
	w, n := s.tail.load(), 0
	for w.plus(n).open() && s.cells[w.index()+n].load().in(w.life()) == void {
		n++
	}
	if n > 0 && s.tail.swap(w, w.plus(n)) {
		stampAll(s.cells[w.index():][:n], w.life().stamp(abandoned))
	}
}

// cancel decides cell i of life l: it voids it, unless its item is published first.
func (s *segment[T]) cancel(l life, i int) {
	// A run that has yet to be drawn cannot start behind the tail.
	first, floor := i, 0
	if tail := s.tail.load().drawn(); tail <= i {
		floor = tail
	}
	for first > floor && s.cells[first-1].load().in(l) == blank {
		first--
	}
	for j := first; j <= i; j++ {
		s.cells[j].decide(l, void)
	}
	if st := s.cells[i].load(); st.in(l) == member {
		s.cells[i-st.distance()].decide(l, void)
	}
}

// ready counts the published items in a row from ticket t, up to most.
func (s *segment[T]) ready(t window, most int) int {
	l, first := t.life(), t.index()
	n, most := 0, t.granted(most)
	for n < most {
		switch st := s.cells[first+n].load(); {
		case st == l.stamp(filled):
			n++
		case st.in(l) == member && s.state(l, first+n) == filled:
			n += st.rest()
		default:
			return n
		}
	}
	return most
}

// drain moves the items of the run that starts at ticket t into dst.
func (s *segment[T]) drain(t window, dst []T) {
	run := s.cells[t.index():][:len(dst)]
	fetchRun(run)
	i := 0
	for ; i < len(run)-3; i += 4 {
		c, v := run[i:i+4:i+4], dst[i:i+4:i+4]
		v[0] = c[0].value[0]
		v[1] = c[1].value[0]
		v[2] = c[2].value[0]
		v[3] = c[3].value[0]
		c[0].value = [1]T{}
		c[1].value = [1]T{}
		c[2].value = [1]T{}
		c[3].value = [1]T{}
	}
	for ; i < len(run); i++ {
		dst[i] = run[i].value[0]
		run[i].value = [1]T{}
	}
	stampAll(run, t.life().stamp(taken))
	s.sweepOwn(t, len(run))
}
