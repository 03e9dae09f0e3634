package engine

import "github.com/hotq/hotq/internal/seam"

// link points at a segment: from an end of the queue, from another segment or from a pool.
type link[T any] struct{ seam.Pointer[segment[T]] }

// view is a reading of one end of the queue. Its parts belong to one life of a
// segment, which was at that end just after the window was read.
type view[T any] struct {
	segment *segment[T]
	base    uint64
	window  window
}

// view completes the reading w of one of s's counters. It returns false if that life
// of s is not at the end e.
func (s *segment[T]) view(e *link[T], w window) (view[T], bool) {
	if e.Load() != s {
		return view[T]{}, false
	}
	// The life is checked last, and so vouches for the end and the base.
	v := view[T]{s, s.base(w.life()), w}
	if v.alive() {
		return v, true
	}
	s.finishLap()
	return v, false
}

func (v view[T]) alive() bool { return v.segment.status().life() == v.window.life() }

// at reports whether the end is still in the same life of the same segment.
func (v view[T]) at(e *link[T]) bool { return e.Load() == v.segment && v.alive() }

// position returns where the next ticket lies, counted from the queue's start.
func (v view[T]) position() uint64 { return v.base + uint64(v.window.drawn()) }

// minus returns how far v is ahead of other.
func (v view[T]) minus(other view[T]) int64 { return int64(v.position() - other.position()) }

// spent reports whether the counter will hand out no more tickets in this life.
func (v view[T]) spent() bool { return v.window.drawn() == len(v.segment.cells) || v.window.sealed() }

// tailView and headView are for a queue that has started.

func (q *Queue[T]) tailView() view[T] {
	for {
		s := q.tail.Load()
		if v, ok := s.view(&q.tail, s.tail.load()); ok {
			return v
		}
	}
}

func (q *Queue[T]) headView() view[T] {
	for {
		s := q.head.Load()
		if v, ok := s.view(&q.head, s.head.load()); ok {
			return v
		}
	}
}
