package policy

import (
	"testing"
	"time"
)

func TestAdmit(t *testing.T) {
	const minimum = 16_000
	for name, c := range map[string]struct {
		load  Load
		admit bool
	}{
		"nobody is waiting":            {Load{0, time.Minute, 100, 100}, true},
		"room for one more":            {Load{4, time.Minute, 80_000, 1e6}, true},
		"one more would starve":        {Load{5, time.Minute, 80_000, 1e6}, false},
		"the budget is still rising":   {Load{50, time.Millisecond, 100, 1e6}, true},
		"one page on a small service":  {Load{7, time.Millisecond, 100, 20_000}, true},
		"a flood past the ceiling too": {Load{8, time.Millisecond, 100, 20_000}, false},
	} {
		if got := Admit(c.load, minimum); got != c.admit {
			t.Errorf("%s: got %v", name, got)
		}
		if !Admit(c.load, 0) {
			t.Errorf("%s: refused with no minimum", name)
		}
	}
}
