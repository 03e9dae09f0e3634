package engine

import "testing"

// traffic is what a call costs in each manner, in nanoseconds, and what calls notice.
type traffic struct {
	turns, hasty float32
	noticed      uint32
}

// play runs a pacer for some epochs, and returns its time over that of the better manner
// and the share of that time which it spent being hasty.
func (f traffic) play(p *pacer, epochs int) (slowdown, hastyShare float32) {
	var total, hastily float32
	for range epochs {
		cost := f.turns
		if p.set(f.noticed); p.is(hasty) {
			cost = f.hasty
			hastily += cost
		}
		total += cost
		p.endEpoch(cost, cost*epoch)
	}
	return total / float32(epochs) / min(f.turns, f.hasty), hastily / total
}

func TestPacerSettlesOnTheBetterManner(t *testing.T) {
	programs := map[string]struct {
		traffic
		hasty bool
	}{
		"two busy cores":    {traffic{20, 110, contended}, false},
		"work between":      {traffic{50, 40, contended}, true},
		"a crowd":           {traffic{90, 45, contended | crowded | jostled}, true},
		"far cores, work":   {traffic{60, 80, contended}, false},
		"a busy tie":        {traffic{20, 20, contended}, false},
		"a sparse tie":      {traffic{5000, 5000, contended}, true},
		"one core, at last": {traffic{12, 12, 0}, false},
	}
	for before, earlier := range programs {
		for name, program := range programs {
			p := new(pacer)
			earlier.play(p, 3000)
			program.play(p, 5000) // time to adapt
			slowdown, hastyShare := program.play(p, 20_000)
			if slowdown > 1.03 || (hastyShare > 0.9) != program.hasty || hastyShare > 0.1 && !program.hasty {
				t.Errorf("%s, after %s: %.2f times the best, hasty for %.2f of the time", name, before, slowdown, hastyShare)
			}
		}
	}
}

// Some twentieth of the calls pause while a queue takes turns, and must stay under a thousandth of all.
func TestPacerSparesCallsWithWorkItsPauses(t *testing.T) {
	const mostEpochs = 1.0 / 50
	for _, hasty := range []float32{40, 49, 55} {
		p, program := new(pacer), traffic{50, hasty, contended}
		program.play(p, 10)
		if _, hastyShare := program.play(p, 100); 1-hastyShare > mostEpochs {
			t.Errorf("at %v ns against %v, it took turns for %.3f of the time", program.hasty, program.turns, 1-hastyShare)
		}
	}
}

func TestPacerIgnoresNoise(t *testing.T) {
	p := new(pacer)
	traffic{50, 55, contended}.play(p, 10)
	if _, hastyShare := (traffic{50, 1.15 * 55, contended}).play(p, 5); hastyShare < 1 {
		t.Error("a few slow epochs started a trial")
	}
}

func TestPacerRecoversFromALongSilence(t *testing.T) {
	p := new(pacer)
	for !p.is(hasty) || p.trial {
		traffic{1e9, 1e9, contended}.play(p, 1)
	}
	busy := traffic{20, 110, contended}
	busy.play(p, 1000)
	if slowdown, _ := busy.play(p, 1000); slowdown > 1.1 {
		t.Errorf("%.2f times the best", slowdown)
	}
}

// A manner that has turned bad is dropped at once, not at the next trial that is due.
func TestPacerNoticesAChange(t *testing.T) {
	p := new(pacer)
	traffic{50, 40, contended}.play(p, 20_000)
	busy := traffic{20, 110, contended}
	busy.play(p, 5)
	if slowdown, _ := busy.play(p, 100); slowdown > 1.1 {
		t.Errorf("%.2f times the best", slowdown)
	}
}
