//go:build hotq_explore

package seam

import (
	"sync/atomic"
	"unsafe"
)

// The integers, with the methods of their namesakes in sync/atomic.
type (
	Int64  = integer[int64]
	Uint32 = integer[uint32]
	Uint64 = integer[uint64]
)

type integer[T int64 | uint32 | uint64] struct{ bits atomic.Uint64 }

func (w *integer[T]) Load() T {
	if !Watched() {
		return T(w.bits.Load())
	}
	s := Current
	s.Before(Load, unsafe.Pointer(w))
	v := s.Read(&w.bits)
	s.After(Load, unsafe.Pointer(w), Value{Lo: v}, Value{Lo: v})
	return T(v)
}

// update applies change in one step, and returns the previous value.
func (w *integer[T]) update(change func(T) T) (previous T) {
	watch(Write, unsafe.Pointer(w), func() (old, now Value) {
		for {
			previous = T(w.bits.Load())
			old.Lo, now.Lo = uint64(previous), uint64(change(previous))
			if w.bits.CompareAndSwap(old.Lo, now.Lo) {
				return old, now
			}
		}
	})
	return previous
}

func (w *integer[T]) Store(v T)     { w.Swap(v) }
func (w *integer[T]) Swap(v T) T    { return w.update(func(T) T { return v }) }
func (w *integer[T]) Add(delta T) T { return w.update(func(v T) T { return v + delta }) + delta }
func (w *integer[T]) And(mask T) T  { return w.update(func(v T) T { return v & mask }) }
func (w *integer[T]) Or(mask T) T   { return w.update(func(v T) T { return v | mask }) }

func (w *integer[T]) CompareAndSwap(old, next T) bool {
	return old == w.update(func(v T) T {
		if v == old {
			return next
		}
		return v
	})
}

// StoreRelease hands a release store to the scheduler.
func StoreRelease(w *Uint64, v uint64) { ReleaseBits(w, 1<<64-1, v) }

// ReleaseBits is StoreRelease for the part of w that mask covers.
func ReleaseBits(w *Uint64, mask, v uint64) {
	store := Store{&w.bits, mask, v}
	if !Watched() {
		store.Apply()
		return
	}
	s := Current
	s.Before(Release, unsafe.Pointer(w))
	old := w.bits.Load()
	s.Buffer(store)
	s.After(Release, unsafe.Pointer(w), Value{Lo: old}, Value{Lo: store.Over(old)})
}

// Bool stands in for atomic.Bool.
type Bool struct{ bit Uint32 }

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// Load returns the value.
func (b *Bool) Load() bool { return b.bit.Load() != 0 }

// Store sets the value.
func (b *Bool) Store(v bool) { b.bit.Store(bit(v)) }

// Swap sets the value and returns the previous one.
func (b *Bool) Swap(v bool) bool { return b.bit.Swap(bit(v)) != 0 }

// CompareAndSwap sets the value if it is as expected.
func (b *Bool) CompareAndSwap(old, next bool) bool { return b.bit.CompareAndSwap(bit(old), bit(next)) }

// Pointer stands in for atomic.Pointer.
type Pointer[T any] struct{ to atomic.Pointer[T] }

func address[T any](p *T) Value { return Value{Pointer: unsafe.Pointer(p)} }

// Load returns the pointer.
func (p *Pointer[T]) Load() (v *T) {
	watch(Load, unsafe.Pointer(p), func() (old, now Value) {
		v = p.to.Load()
		return address(v), address(v)
	})
	return v
}

// Store sets the pointer.
func (p *Pointer[T]) Store(v *T) { p.Swap(v) }

// Swap sets the pointer and returns the previous one.
func (p *Pointer[T]) Swap(v *T) (previous *T) {
	watch(Write, unsafe.Pointer(p), func() (old, now Value) {
		previous = p.to.Swap(v)
		return address(previous), address(v)
	})
	return previous
}

// CompareAndSwap sets the pointer if it is as expected.
func (p *Pointer[T]) CompareAndSwap(expected, next *T) (swapped bool) {
	watch(Write, unsafe.Pointer(p), func() (old, now Value) {
		old = address(p.to.Load())
		swapped = p.to.CompareAndSwap(expected, next)
		return old, address(p.to.Load())
	})
	return swapped
}
