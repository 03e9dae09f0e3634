//go:build !linux

package vacant

func giveBack([]byte) {}
