package engine

import "github.com/hotq/hotq/internal/tune"

func newQueue(capacity int) *Queue[int] {
	q := new(Queue[int])
	q.Init(capacity)
	return q
}

func tiny(capacity int, impatient bool) *Queue[int] {
	return tune.Build(tune.Options{Tiny: true, Impatient: impatient}, func() *Queue[int] { return newQueue(capacity) })
}
