package recorder_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/records/admin"
)

func TestAConstraintMustHoldForItsTimeBothWays(t *testing.T) {
	h := newHarness(t, noon, web(`<Report Type="Modification" Recipient="a@shop.example"/>
		<Event Value="Busy" Hold="30 s"><Constraint>throughput > 60</Constraint><ResourceList>{throughput 140}</ResourceList></Event>`))
	// The mean over ten seconds passes 60 in the seventh second of 100, and falls back in the fourth of none.
	for i, step := range []struct {
		seconds int
		rate    int64
		level   string
	}{
		{20, 0, ""}, {25, 100, ""}, {20, 0, ""}, {35, 100, ""},
		{1, 100, "Busy"}, {25, 0, "Busy"}, {20, 100, "Busy"}, {32, 0, "Busy"}, {1, 0, ""},
	} {
		h.run(step.seconds, time.Second, requests(step.rate, step.rate))
		if h.overrides.Levels[shop] != step.level {
			t.Fatalf("after step %d it is switched to %q", i, h.overrides.Levels[shop])
		}
	}
	if mail := h.mail(); len(mail) != 2 || !strings.Contains(mail[0].Text, "140/s") {
		t.Errorf("the mail is %+v", mail)
	}
}

// April has 720 hours: 710 of 100 with 40 in reserve at half the price, and 10 of 140.
func TestAnOperatorsSwitchOutlastsARestartAndIsChargedForItsHours(t *testing.T) {
	h := newHarness(
		t,
		"2027-04-10T00:00:00Z",
		web(`<Event Value="Sale"><ResourceList>{throughput 140}</ResourceList></Event>
		<Event Value="Night"><When From="01:00" To="01:01" Days="Sun" StartDate="2027-06-01"/><ResourceList/></Event>`),
	)
	switchTo := func(level string) error {
		_, err := h.Switch(admin.Switch{ServiceID: shop, Level: level})
		return err
	}
	if switchTo("Night") == nil || switchTo("Sale") != nil {
		t.Fatal("only the level on call can be switched to")
	}
	h.run(4, time.Hour)
	h.restart()
	h.run(6, time.Hour)
	want(t, "after the restart", h.overrides.Levels[shop], "Sale")
	want(t, "release", switchTo(""), nil)
	want(t, "April", h.lines(time.April), "price 710 710.00; price 10 14.00; price 710 142.00")
}
