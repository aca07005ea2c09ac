package validator

import (
	"slices"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator/internal/timeline"
)

// Limit is one resource that a site can run out of, such as a pool's throughput, together with all the guarantees on
// it. The capacity rules check these same limits, so a figure taken from a Limit agrees with their findings.
type Limit struct {
	// Capacity describes the limit. Its Peak, At and Levels are zero: Measure returns a copy with those set.
	Capacity
	// Stated is false for a dispatcher that has no limit but the farm's.
	Stated bool

	stated model.Stated[int64]
	sum    *tally
}

// Limits returns a site's limits in this order: the farm's bandwidth, each dispatcher's bandwidth, each pool's
// throughput, and the farm's storage. It leaves out a limit whose guarantees are too large to add up.
func Limits(site *model.Site) []*Limit {
	if site.Farm == nil {
		return nil
	}
	all := slices.Concat(farmLimits(site), dispatcherLimits(site, true), poolLimits(site), storageLimits(site))
	return slices.DeleteFunc(all, func(l *Limit) bool { return !l.sum.addsUp() })
}

func newLimit(site *model.Site, scope, name string, stated model.Stated[int64], sum *tally) *Limit {
	capacity := Capacity{
		Site:     site.Name(),
		Resource: sum.resource,
		Scope:    scope,
		Name:     name,
		Limit:    stated.Value,
		Partial:  len(site.Faults)+len(site.Unread) > 0,
		inBits:   site.Farm.InBits,
	}
	return &Limit{Capacity: capacity, Stated: true, stated: stated, sum: sum}
}

// Measure returns the limit's capacity, with the peak of its guarantees from an instant on.
func (l *Limit) Measure(from time.Time) Capacity {
	c := l.Capacity
	c.Peak, c.At, c.Levels = l.sum.measure(from)
	return c
}

// Peaks returns the peak of each period between one instant and the next. If without is not nil, that contract's
// guarantees are left out.
func (l *Limit) Peaks(instants []time.Time, without *model.Contract) []int64 {
	var demands []timeline.Demand
	for i, owner := range l.sum.owners {
		if owner.contract != without {
			demands = append(demands, l.sum.demands[i])
		}
	}
	peaks := timeline.Peaks(demands, instants)
	for i := range peaks {
		peaks[i] = l.sum.toUnits(peaks[i])
	}
	return peaks
}

// Room is the spare capacity of a limit: the most that can still be guaranteed throughout some hours.
type Room struct {
	// Most is negative if those hours are already oversold.
	Most int64
	// At is the first instant at which only Most is spare.
	At time.Time
}

// Room returns the capacity that is spare throughout a term, from an instant on. If windows are given, only the times
// at which one of them is open count. Room returns false if no time counts.
func (l *Limit) Room(from time.Time, term calendar.Term, windows []calendar.Window) (Room, bool) {
	// The probe is a new level that needs nothing, and could be in force at just the hours in question.
	probe := timeline.Demand{
		Schedule: calendar.Schedule{{Trigger: calendar.ByConstraint, Windows: windows}},
		Amounts:  []int64{0},
	}
	probe.From, probe.Until = term.Span()
	if l.Resource == Storage {
		probe.Schedule = probe.Schedule.AtAllHours()
	}
	others, at, ever := timeline.PeakOfOthers(append(slices.Clip(l.sum.demands), probe), len(l.sum.demands), 0, from)
	return Room{Most: l.Limit - l.sum.toUnits(others), At: at}, ever
}

// Fit returns the most that one level of a service could guarantee, if everything else stays as it is. It returns
// false if the level does not count against the limit.
func (l *Limit) Fit(from time.Time, service *model.Service, level int) (Room, bool) {
	i := slices.IndexFunc(l.sum.owners, func(o owner) bool { return o.service == service })
	if i < 0 {
		return Room{}, false
	}
	others, at, ever := timeline.PeakOfOthers(l.sum.demands, i, level, from)
	left := mulDiv(l.Limit, l.sum.resolution, 1) - others
	if left < 0 {
		return Room{Most: -1, At: at}, ever
	}
	o := l.sum.owners[i]
	return Room{Most: mulDiv(left, o.denominator, o.numerator*l.sum.resolution), At: at}, ever
}
