package timeline_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
	"example.com/esla/validator/internal/timeline"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// Offsets of 30 and 45 minutes, a half-hour summer time, changes at midnight,
// the southern hemisphere, and both ends of the date line.
var zoneNames = []string{
	"UTC", "Europe/London", "America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe", "Pacific/Chatham",
	"America/St_Johns", "America/Havana", "America/Santiago", "Pacific/Kiritimati", "Pacific/Pago_Pago",
}

// quarter is the stepper's step. Every window edge and UTC offset in these tests is a multiple of it.
const quarter = 15 * time.Minute

// stepper is the tests' independent calculation: it works out each contract's need at every quarter of an hour. It
// shares no code with the calendar or the timeline.
type stepper struct{ locations map[string]*time.Location }

func (s stepper) local(at time.Time, zone calendar.Zone) (day time.Time, minute calendar.Clock) {
	t := at.In(s.locations[zone.String()])
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC), calendar.Clock(t.Hour()*60 + t.Minute())
}

func between(day time.Time, first, last calendar.Date) bool {
	utc := func(d calendar.Date) time.Time { return time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, time.UTC) }
	return (first.IsZero() || !day.Before(utc(first))) && (last.IsZero() || !day.After(utc(last)))
}

func (s stepper) open(w calendar.Window, at time.Time) bool {
	day, minute := s.local(at, w.Zone)
	switch {
	case w.To < w.From && minute < w.To:
		day = day.AddDate(0, 0, -1)
	case minute < w.From, w.To >= w.From && minute >= w.To:
		return false
	}
	return w.Days.Has(day.Weekday()) && between(day, w.StartDate, w.EndDate)
}

func (s stepper) need(c contract, at time.Time) int64 {
	if day, _ := s.local(at, c.term.Zone); !between(day, c.term.Start, c.term.End) {
		return 0
	}
	var fallback, reserve int64
	scheduled := int64(-1)
	for i, timing := range c.schedule {
		open := false
		for _, window := range timing.Windows {
			open = open || s.open(window, at)
		}
		switch {
		case timing.Trigger == calendar.ByDefault:
			fallback = c.amounts[i]
		case timing.Trigger == calendar.ByWindow && open:
			scheduled = c.amounts[i]
		case timing.Trigger != calendar.ByWindow && (open || len(timing.Windows) == 0):
			reserve = max(reserve, c.amounts[i])
		}
	}
	if scheduled < 0 {
		scheduled = fallback
	}
	return max(scheduled, reserve)
}

type contract struct {
	term     calendar.Term
	schedule calendar.Schedule
	amounts  []int64
}

func demands(contracts ...contract) []timeline.Demand {
	var all []timeline.Demand
	for _, c := range contracts {
		from, until := c.term.Span()
		all = append(all, timeline.Demand{From: from, Until: until, Schedule: c.schedule, Amounts: c.amounts})
	}
	return all
}

func zone(name string) calendar.Zone {
	z, err := calendar.ParseZone(name)
	if err != nil {
		panic(err)
	}
	return z
}

// drawContract draws a contract that ends within days of first.
func drawContract(t *rapid.T, first time.Time, days int, zones []string) contract {
	date := func(label string, optional bool) calendar.Date {
		if optional && rapid.IntRange(0, 2).Draw(t, label+" given") < 2 {
			return calendar.Date{}
		}
		year, month, day := first.AddDate(0, 0, days-rapid.IntRange(0, days).Draw(t, label)).Date()
		return calendar.Date{Year: year, Month: month, Day: day}
	}
	anyZone := rapid.Map(rapid.SampledFrom(zones), zone)
	// Clocks change in the small hours, so half of all edges fall there.
	anyClock := rapid.Map(rapid.OneOf(rapid.IntRange(0, 16), rapid.IntRange(0, 96)), func(q int) calendar.Clock {
		return calendar.Clock(q * 15)
	})
	term := calendar.Term{Start: date("start", true), End: date("end", false), Zone: anyZone.Draw(t, "term zone")}
	c := contract{term: term}
	for level := range rapid.IntRange(1, 4).Draw(t, "levels") {
		triggers := []calendar.Trigger{
			calendar.ByWindow, calendar.ByWindow, calendar.ByConstraint, calendar.ByWindow, calendar.OnCall,
		}
		if level == 0 {
			triggers[1] = calendar.ByDefault
		}
		timing := calendar.Timing{Trigger: rapid.SampledFrom(triggers).Draw(t, "trigger")}
		var minWindows, maxWindows int
		switch timing.Trigger {
		case calendar.ByWindow:
			minWindows = 1
			maxWindows = 2
		case calendar.ByConstraint:
			maxWindows = 2
		}
		for range rapid.IntRange(minWindows, maxWindows).Draw(t, "windows") {
			timing.Windows = append(timing.Windows, calendar.Window{
				Days: calendar.Days(rapid.IntRange(1, 127).Draw(t, "days")), Zone: anyZone.Draw(t, "zone"),
				From: anyClock.Draw(t, "from"), To: anyClock.Draw(t, "to"),
				StartDate: date("opens", true), EndDate: date("closes", true),
			})
		}
		maxAmount := int64(1000)
		if len(timing.Windows) == 0 {
			maxAmount = 5 // a large amount at all hours would hide the effect of the windows
		}
		c.schedule = append(c.schedule, timing)
		c.amounts = append(c.amounts, maxAmount-rapid.Int64Range(0, maxAmount).Draw(t, "amount"))
	}
	return c
}

// sums returns the sum of the contracts' needs at each quarter of an hour.
func (s stepper) sums(contracts []contract, from, until time.Time) (sums []int64) {
	for at := from; at.Before(until); at = at.Add(quarter) {
		var sum int64
		for _, c := range contracts {
			sum += s.need(c, at)
		}
		sums = append(sums, sum)
	}
	return sums
}

// inEachSeason calls check with random contracts, and a period that they all end within, around each change of UTC
// offset.
func inEachSeason(t *testing.T, check func(t *rapid.T, s stepper, contracts []contract, from, until time.Time)) {
	s := stepper{map[string]*time.Location{}}
	for _, name := range zoneNames {
		s.locations[name], _ = time.LoadLocation(name)
	}
	// Each range takes in every zone's spring or autumn change. 2048 is a leap
	// year that the database gives by rule.
	seasons := map[string]int{"2027-03-06": 35, "2027-09-01": 70, "2027-10-28": 12, "2048-12-24": 14}
	for start, days := range seasons {
		first, _ := time.Parse(time.DateOnly, start)
		t.Run(start, rapid.MakeCheck(func(t *rapid.T) {
			zones := rapid.SliceOfN(rapid.SampledFrom(zoneNames), 1, 4).Draw(t, "zones")
			contracts := make([]contract, rapid.IntRange(1, 5).Draw(t, "contracts"))
			for i := range contracts {
				contracts[i] = drawContract(t, first, days, zones)
			}
			from := first.Add(quarter * time.Duration(rapid.IntRange(0, 96*days/2).Draw(t, "from")))
			check(t, s, contracts, from, first.AddDate(0, 0, days+2))
		}))
	}
}

func TestPeaksAgreeWithAStepper(t *testing.T) {
	inEachSeason(t, func(t *rapid.T, s stepper, contracts []contract, from, until time.Time) {
		sums := s.sums(contracts, from, until)
		want := slices.Max(sums)
		wantAt := from.Add(quarter * time.Duration(slices.Index(sums, want)))
		if got, gotAt := timeline.Peak(demands(contracts...), from); got != want || !gotAt.Equal(wantAt) {
			t.Fatalf("peak %d at %v, want %d at %v", got, gotAt, want, wantAt)
		}

		instants := []time.Time{from}
		wants := []int64{}
		quarters := rapid.SampledFrom([]int{4, 96, 1000}).Draw(t, "quarters in a period")
		for period := range slices.Chunk(sums, quarters) {
			instants = append(instants, instants[len(wants)].Add(quarter*time.Duration(len(period))))
			wants = append(wants, slices.Max(period))
		}
		if got := timeline.Peaks(demands(contracts...), instants); !slices.Equal(got, wants) {
			t.Fatalf("peaks %v, want %v", got, wants)
		}
	})
}

func TestPeakOfOthersAgreesWithAStepper(t *testing.T) {
	inEachSeason(t, func(t *rapid.T, s stepper, contracts []contract, from, until time.Time) {
		probe := contracts[0]
		level := rapid.IntRange(0, len(probe.amounts)-1).Draw(t, "level")
		probe.amounts = make([]int64, len(probe.amounts))
		probe.amounts[level] = 1
		counts := s.sums([]contract{probe}, from, until)
		want := int64(-1)
		for i, sum := range s.sums(contracts[1:], from, until) {
			if counts[i] == 1 {
				want = max(want, sum)
			}
		}
		got, _, ever := timeline.PeakOfOthers(demands(contracts...), 0, level, from)
		if ever != (want >= 0) || ever && got != want {
			t.Fatalf("the other demands peak at %d (%v), want %d", got, ever, want)
		}
	})
}

func TestNothingChangesWithinAStretch(t *testing.T) {
	inEachSeason(t, func(t *rapid.T, s stepper, contracts []contract, from, until time.Time) {
		c := contracts[0]
		c.term = calendar.Term{}
		c.amounts = []int64{1, 2, 4, 8}
		reached := from
		for start, end := range c.schedule.Stretches(from, until) {
			sums := s.sums([]contract{c}, start, end)
			if !start.Equal(reached) || slices.Min(sums) != slices.Max(sums) {
				t.Fatalf("from %v to %v the needs are %v", start, end, sums)
			}
			reached = end
		}
		if !reached.Equal(until) {
			t.Fatalf("the stretches end at %v, want %v", reached, until)
		}
	})
}

func TestTheNextChangeAgreesWithAStepper(t *testing.T) {
	inEachSeason(t, func(t *rapid.T, s stepper, contracts []contract, from, until time.Time) {
		c := contracts[0]
		c.amounts = []int64{1, 2, 3, 4}
		for i, timing := range c.schedule {
			if timing.Trigger == calendar.OnCall || timing.Trigger == calendar.ByConstraint {
				c.amounts[i] = 0
			}
		}
		running := contract{
			term:     c.term,
			schedule: calendar.Schedule{{Trigger: calendar.ByDefault}},
			amounts:  []int64{100},
		}
		states := s.sums([]contract{c, running}, from, until)
		steps := slices.IndexFunc(states, func(state int64) bool { return state != states[0] })
		got, changes := c.schedule.NextChange(c.term, from)
		if c.term.End.Before(c.term.Start) {
			return
		}
		if changes != (steps > 0) || changes && got.Sub(from) != quarter*time.Duration(steps) {
			t.Fatalf("the next change is at %v (%v), want %d quarters after %v", got, changes, steps, from)
		}
	})
}

func weekly(zoneName string, days calendar.Days, from, to calendar.Clock, term calendar.Term) contract {
	window := calendar.Window{Days: days, From: from, To: to, Zone: zone(zoneName)}
	schedule := calendar.Schedule{{Trigger: calendar.ByWindow, Windows: []calendar.Window{window}}}
	return contract{term: term, schedule: schedule, amounts: []int64{1}}
}

// New York goes on summer time on the second Sunday of March, and London on the
// last. Between them, 09:00 in New York is 13:00 in London.
func TestPeakInOpenAndFarTerms(t *testing.T) {
	const monday = calendar.Days(1 << time.Monday)
	const hour = calendar.Clock(60)
	for name, c := range map[string]struct {
		term       calendar.Term
		londonEnds calendar.Clock
		peak       int64
		at         string
	}{
		"open": {londonEnds: 14 * hour, peak: 2, at: "2027-03-15T13:00:00Z"},
		"never meet": {
			term:       calendar.Term{End: calendar.Date{Year: 9999, Month: 12, Day: 31}},
			londonEnds: 13 * hour,
			peak:       1,
			at:         "2027-01-04T09:00:00Z",
		},
		// 9000-03-01 is a Saturday, as is 2200-03-01, 17 cycles of 400 years before.
		"far start": {
			term:       calendar.Term{Start: calendar.Date{Year: 9000, Month: 1, Day: 1}},
			londonEnds: 14 * hour,
			peak:       2,
			at:         "9000-03-10T13:00:00Z",
		},
	} {
		all := demands(
			weekly("Europe/London", monday, 9*hour, c.londonEnds, calendar.Term{}),
			weekly("America/New_York", monday, 9*hour, 13*hour, c.term))
		peak, at := timeline.Peak(all, time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC))
		if peak != c.peak || at.Format(time.RFC3339) != c.at {
			t.Errorf("%s: peak %d at %v, want %d at %s", name, peak, at, c.peak, c.at)
		}
	}
}

func TestEveryCalendarComesWithinFortyYears(t *testing.T) {
	for first := 2100; first < 2500; first++ {
		calendars := map[[2]time.Weekday]bool{}
		for year := first; year < first+40; year++ {
			january := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC)
			calendars[[2]time.Weekday{january.Weekday(), january.AddDate(0, 2, 0).Weekday()}] = true
		}
		if len(calendars) != 14 {
			t.Fatalf("the 40 years from %d have %d calendars", first, len(calendars))
		}
	}
}
