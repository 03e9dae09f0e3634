package word

import "testing"

// EachWay runs f with a fence for [Release] and [Unflag], and with a call where the backend has one.
// A machine picks one way for itself, and the other must work too.
func EachWay(t *testing.T, f func(*testing.T)) {
	defer func(was bool) { calls = was }(calls)
	calls = false
	t.Run("fence", f)
	if calls = Fused(); calls {
		t.Run("call", f)
	}
}
