package policy

import (
	"math"
	"testing"
	"time"
)

// On 10 slots, a class whose requests take 0.1 s has a capacity of 85 per second, and a class of 1 s has 8.5. Their
// requests arrive at 40 and 6 per second, and so make 0.4 and 0.6 of the first server's load.
func TestSaturationsFollowThePapersDefinitions(t *testing.T) {
	class := func(rate int, each time.Duration) Traffic {
		held := time.Duration(rate) * each
		cell := Cell{Started: rate, Succeeded: rate, SlotTime: held, Held: held}
		return Traffic{Cells: []Cell{cell, {}}, Routes: make([]Route, 2)}
	}
	classes := []Traffic{class(40, 100*time.Millisecond), class(6, time.Second)}
	ofClass, ofServer := Saturations(time.Second, []Server{{Slots: 10}, {Slots: 10}}, classes)
	wantClose(t, "the fast class", ofClass[0][0], 40/0.4/85)
	wantClose(t, "the slow class", ofClass[1][0], 6/0.6/8.5)
	wantClose(t, "the busy server", ofServer[0], 46/(85*0.4+8.5*0.6))
	// Here the paper divides by zero.
	wantClose(t, "a class on the idle server", ofClass[0][1], 0)
	wantClose(t, "the idle server", ofServer[1], 0)
}

func wantClose(t *testing.T, name string, got, want float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) >= 1e-9 {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}
