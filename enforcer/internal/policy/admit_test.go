package policy

import (
	"testing"
	"time"
)

func TestAdmit(t *testing.T) {
	const minimum = 16_000
	for name, c := range map[string]struct {
		load  BandwidthPressure
		admit bool
	}{
		"nobody is waiting": {
			load:  BandwidthPressure{Waiting: 0, Backlog: time.Minute, Rate: 100, Ceiling: 100},
			admit: true,
		},
		"room for one more": {
			load:  BandwidthPressure{Waiting: 4, Backlog: time.Minute, Rate: 80_000, Ceiling: 1e6},
			admit: true,
		},
		"one more would starve": {
			load:  BandwidthPressure{Waiting: 5, Backlog: time.Minute, Rate: 80_000, Ceiling: 1e6},
			admit: false,
		},
		"the bandwidth is still rising": {
			load:  BandwidthPressure{Waiting: 50, Backlog: time.Millisecond, Rate: 100, Ceiling: 1e6},
			admit: true,
		},
		"one page on a small service": {
			load:  BandwidthPressure{Waiting: 7, Backlog: time.Millisecond, Rate: 100, Ceiling: 20_000},
			admit: true,
		},
		"a flood past the ceiling too": {
			load:  BandwidthPressure{Waiting: 8, Backlog: time.Millisecond, Rate: 100, Ceiling: 20_000},
			admit: false,
		},
	} {
		if got := Admit(c.load, minimum); got != c.admit {
			t.Errorf("%s: got %v", name, got)
		}
		if !Admit(c.load, 0) {
			t.Errorf("%s: refused with no minimum", name)
		}
	}
}
