package channel

// bell is the channel on which a cancellable call sleeps. One made in a testing/synctest bubble must stay
// there, and a wait on any other would not count as blocked in a bubble.
type bell struct {
	rung    chan struct{}
	bubbled bool // rung was made in a bubble
	// outside is the Done channel of the last call, if that was outside any bubble. Only a channel made
	// outside may be used there. A call that waits on one cannot count as blocked, so any bell will do for it.
	outside <-chan struct{}
	// audience is for sleeper.Unlock. It is here because few calls have one, and a sleeper has no room.
	audience *watchers
}

// hang readies b for a call that also waits on done, which may be nil. Asking for the bubble reads the
// clock, which is slow, so a call with the same context as the last does not ask.
func (b *bell) hang(done <-chan struct{}) {
	if done != nil && done == b.outside {
		return
	}
	inside := bubbled()
	if inside || b.bubbled || b.rung == nil {
		b.rung, b.bubbled = make(chan struct{}, 1), inside
	}
	if b.outside = done; inside {
		b.outside = nil
	}
}
