package recorder_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

const uptime = `<MonthlyUptime Target="99.9%"/>`

// secondsOf returns a dispatcher's samples for a script, which has a letter for each second from start: s if a request
// succeeded, f if one failed, b for both, u for unreachable backends, d for a download under way, a dot for no request,
// and a space if the dispatcher was not running.
func secondsOf(dispatcher string, start time.Time, script string) (samples []wire.Sample) {
	readings := map[rune]wire.Reading{
		's': {Usage: record.Usage{Offered: 1, Served: 1, BytesOut: 1}},
		'f': {Usage: record.Usage{Offered: 1, Failed: 1, Errors: 1}},
		'b': {Usage: record.Usage{Offered: 2, Served: 1, Failed: 1, Errors: 1}},
		'u': {Unreachable: true},
		'd': {Usage: record.Usage{BytesOut: 1}},
	}
	for i, letter := range script {
		if letter == ' ' {
			continue
		}
		at := start.Add(time.Duration(i) * time.Second)
		sample := wire.Sample{
			Number:     at.Unix(),
			Dispatcher: dispatcher,
			Run:        record.Run{Start: at, End: at.Add(time.Second)},
		}
		if reading, found := readings[letter]; found {
			reading.ServiceID = shop
			reading.Level = "Initial"
			sample.Readings = []wire.Reading{reading}
		}
		samples = append(samples, sample)
	}
	return samples
}

// play delivers a script for nd, and perhaps another for nd2, second by second.
func (h *harness) play(scripts ...string) {
	for i := range scripts[0] {
		for n, script := range scripts {
			name := []string{"nd", "nd2"}[n]
			h.Deliver(wire.Delivery{Spool: name, Samples: secondsOf(name, h.now, script[i:i+1])})
		}
		h.now = h.now.Add(time.Second)
		h.Tick(h.now)
	}
	testkit.Check(h.t, h.Flush())
}

// states returns a letter for each second from start until now: U for up, D for down, and ? for unmeasured.
func (h *harness) states(id config.ServiceID, start string) string {
	var states record.States
	during := record.Interval{Start: instant(start).Unix(), End: h.now.Unix()}
	h.read(func(v ledger.View) { states = v.States(id, during) })
	letters := []byte(strings.Repeat("?", int(during.Seconds())))
	for letter, intervals := range [][]record.Interval{states.Measured, states.Down} {
		for _, interval := range intervals {
			interval = interval.Intersect(during)
			for at := interval.Start; at < interval.End; at++ {
				letters[at-during.Start] = "UD"[letter]
			}
		}
	}
	return string(letters)
}

// counted returns the ledger's requests, errors, bytes out and bytes in.
func (h *harness) counted(id config.ServiceID) string {
	var sums []string
	during := record.Interval{End: h.now.Unix() + 3600}
	h.read(func(v ledger.View) {
		for _, measure := range []record.Measure{record.Requests, record.Errors, record.BytesOut, record.BytesIn} {
			sums = append(sums, metered.Sum(v.Counts(id, measure, during), during).RatString())
		}
	})
	return fmt.Sprint(sums)
}

func TestASecondIsDownIfNoDispatcherCouldServeIt(t *testing.T) {
	quiet := strings.Repeat(".", 15)
	for name, c := range map[string]struct {
		scripts []string
		states  string
	}{
		"unreachable backends":          {[]string{".uu.u."}, "UDDUDU"},
		"one stray error":               {[]string{"s..f..s"}, "UUUDUUU"},
		"errors among successes":        {[]string{"bb.b"}, "UUUU"},
		"an error every few seconds":    {[]string{".f...f....f."}, "UDDDDDDDDDDU"},
		"a success between errors":      {[]string{"f.s.f"}, "DUUUD"},
		"a download between errors":     {[]string{"fddf"}, "DUUD"},
		"errors 15 s apart":             {[]string{"f" + quiet + "f"}, strings.Repeat("D", 17)},
		"errors further apart":          {[]string{"f." + quiet + "f"}, "D" + strings.Repeat("U", 16) + "D"},
		"no dispatcher between runs":    {[]string{"  ..   ..  "}, "??UUDDDUU??"},
		"one of two unreachable":        {[]string{"uuu.", ".uu."}, "UDDU"},
		"one of two failing":            {[]string{"fff.", "ss.."}, "UUDU"},
		"one of two stopped":            {[]string{".   .", ".. u."}, "UUDDU"},
		"the other has yet to be heard": {[]string{".uu", ".  "}, "U??"},
	} {
		h := newHarness(t, noon, web(uptime+`<Maintenance From="11:00" To="13:00"/>`))
		if len(c.scripts) > 1 {
			h.addDispatcher()
			h.reload()
		}
		h.play(c.scripts...)
		want(t, name, h.states(shop, noon), c.states)
	}
}

// referenceStates works out each second by itself, from the scripts of two dispatchers.
func referenceStates(a, b string) string {
	has := func(i int, letters string) bool { return strings.ContainsAny(a[i:i+1]+b[i:i+1], letters) }
	states := []byte(strings.Repeat("U", len(a)))
	for i := range states {
		if !has(i, "sb") && (has(i, "f") || !has(i, ".")) {
			states[i] = 'D'
		}
		for j := i + 1; has(i, "f") && !has(i, "sb") && j < len(a) && j <= i+16 && !has(j, "sb"); j++ {
			if has(j, "f") {
				copy(states[i:j], strings.Repeat("D", j-i))
			}
		}
	}
	return string(states)
}

func TestOutagesAreTheSameHoweverLateTheSamplesCome(t *testing.T) {
	h := newHarness(t, noon, web(uptime))
	h.addDispatcher()
	h.reload()
	rapid.Check(t, func(rt *rapid.T) {
		start := h.now
		script := rapid.StringOfN(rapid.RuneFrom([]rune("....  uuuffsb")), 40, 40, -1)
		scripts := map[string]string{"nd": "s" + script.Draw(rt, "a") + "s", "nd2": "s" + script.Draw(rt, "b") + "s"}
		waiting := [][]wire.Sample{secondsOf("nd", start, scripts["nd"]), secondsOf("nd2", start, scripts["nd2"])}
		h.now = start.Add(42 * time.Second)
		for len(waiting) > 0 {
			i := rapid.IntRange(0, len(waiting)-1).Draw(rt, "dispatcher")
			count := rapid.IntRange(1, len(waiting[i])).Draw(rt, "samples")
			h.Deliver(wire.Delivery{Spool: waiting[i][0].Dispatcher, Samples: waiting[i][:count]})
			h.Tick(h.now)
			waiting[i] = waiting[i][count:]
			waiting = slices.DeleteFunc(waiting, func(samples []wire.Sample) bool { return len(samples) == 0 })
		}
		got := h.states(shop, start.Format(time.RFC3339))
		if expected := referenceStates(scripts["nd"], scripts["nd2"]); got != expected {
			rt.Fatalf("%q gives\n%s, want\n%s", scripts, got, expected)
		}
	})
}

func TestAnOutageWaitsAQuarterOfAnHourForASilentDispatcher(t *testing.T) {
	h := newHarness(t, noon, web(uptime))
	h.addDispatcher()
	h.reload()
	h.play("..uuu"+strings.Repeat(".", 895), "."+strings.Repeat(" ", 899))
	want(t, "while it waits", h.states(shop, noon)[:6], "UU???U")
	h.play(".u.", "   ")
	states := h.states(shop, noon)
	want(t, "afterwards", states[:6]+states[900:], "UUDDDU"+"UDU")
}

func TestAManagersAbsenceIsNoOutageButADispatchersIs(t *testing.T) {
	h := newHarness(t, noon, web(uptime))
	h.play("ss")
	spooled := secondsOf("nd", h.now, "s.u  s")
	h.now = h.now.Add(6 * time.Second)
	h.rename()
	h.restart()
	h.Tick(h.now)
	h.Deliver(wire.Delivery{Spool: "nd", Samples: spooled})
	h.play("s")
	h.now = h.now.Add(3 * time.Second)
	h.restart()
	h.play("..")
	want(t, "states", h.states(store, noon), "UU"+"UUDDDU"+"U"+"DDD"+"UU")
	want(t, "traffic", h.counted(store), "[5 0 5 0]")
}

func TestOnlyMeteredTimeWithinTheTermIsRecorded(t *testing.T) {
	const start = "2027-12-31T23:59:52Z"
	h := newHarness(t, start, web(""))
	h.play("sf")
	h.plan(web(uptime))
	h.reload()
	h.play(" sfs    sf")
	want(t, "states", h.states(shop, start), "??"+"?UDUDD"+"????")
	want(t, "traffic", h.counted(shop), "[3 1 2 0]")
}

func TestAFirstReleaseDispatchersReadingsStandInForTheNewCounts(t *testing.T) {
	h := newHarness(t, noon, web(uptime+watched))
	reading := func(u record.Usage, down ...string) wire.Reading {
		return wire.Reading{ServiceID: shop, Level: "Initial", Usage: u, Down: down}
	}
	h.run(1, time.Second, reading(record.Usage{Offered: 10, Served: 4, Capped: 3, Failed: 2, Refused: 1, Sent: 500}))
	h.run(2, time.Second, reading(record.Usage{}, "all"))
	// A later dispatcher refuses a request above the normal rate, which is no error.
	h.run(1, time.Second, reading(record.Usage{Offered: 2, Served: 1, Refused: 1, Sent: 70, BytesOut: 70, BytesIn: 9}))
	h.run(1, time.Second, reading(record.Usage{Offered: 5, Capped: 5}))
	want(t, "traffic", h.counted(shop), "[9 3 570 9]")
	want(t, "states", h.states(shop, noon), "UDDUU")
}

func TestFailedRequestsAreNoOutageUnderAMeasureOfRequests(t *testing.T) {
	h := newHarness(t, noon, web(`<MonthlyUptime Target="99%" Measure="bad-minutes" MinimumRequests="100"/>`))
	h.play(".f.fu.")
	want(t, "the states", h.states(shop, noon), "UUUUDU")
}
