package validator

import (
	"slices"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator/internal/timeline"
)

// Limit is one thing that a site can run out of, with all that is promised of
// it. The rules check these, so a figure drawn from one agrees with their findings.
type Limit struct {
	// Capacity has no peak yet.
	Capacity
	// Stated is false for a dispatcher that has no limit but the farm's.
	Stated bool

	stated model.Stated[int64]
	sum    *tally
}

// Limits lists a site's limits: the farm's bandwidth, then every dispatcher's,
// the throughput of the pools and the storage. It leaves out one whose promises
// are too large to add up.
func Limits(site *model.Site) []*Limit {
	if site.Farm == nil {
		return nil
	}
	all := slices.Concat(farmLimits(site), dispatcherLimits(site, true), poolLimits(site), storageLimits(site))
	return slices.DeleteFunc(all, func(l *Limit) bool { return !l.sum.addsUp() })
}

func newLimit(site *model.Site, scope, name string, stated model.Stated[int64], sum *tally) *Limit {
	return &Limit{Stated: true, stated: stated, sum: sum, Capacity: Capacity{
		Site: site.Name(), Resource: sum.resource, Scope: scope, Name: name, Limit: stated.Value,
		Partial: len(site.Faults)+len(site.Unread) > 0, inBits: site.Farm.InBits,
	}}
}

// Measure finds the peak from an instant on.
func (l *Limit) Measure(from time.Time) Capacity {
	c := l.Capacity
	c.Peak, c.At, c.Levels = l.sum.measure(from)
	return c
}

// Peaks gives the peak of each period between one instant and the next, without
// one contract if that is not nil.
func (l *Limit) Peaks(instants []time.Time, without *model.Contract) []int64 {
	var demands []timeline.Demand
	for i, owner := range l.sum.owners {
		if owner.contract != without {
			demands = append(demands, l.sum.demands[i])
		}
	}
	peaks := timeline.Peaks(demands, instants)
	for i := range peaks {
		peaks[i] = l.sum.whole(peaks[i])
	}
	return peaks
}

// Room is the most that can be promised throughout some hours. It is negative if
// those hours are oversold already.
type Room struct {
	Most int64
	// At is the first instant that has no more.
	At time.Time
}

// Room finds what is left, from an instant on, within a term and, if there are
// any, while one of some windows is open. It gives false if that is never.
func (l *Limit) Room(from time.Time, term calendar.Term, windows []calendar.Window) (Room, bool) {
	probe := timeline.Demand{Schedule: calendar.Schedule{{Trigger: calendar.ByConstraint, Windows: windows}}, Amounts: []int64{0}}
	probe.From, probe.Until = term.Span()
	if l.Resource == Storage {
		probe.Schedule = probe.Schedule.AtAllHours()
	}
	rest, at, ever := timeline.Beside(append(slices.Clip(l.sum.demands), probe), len(l.sum.demands), 0, from)
	return Room{l.Limit - l.sum.whole(rest), at}, ever
}

// Fit finds the most that one level of a service could promise with everything
// else as it is. It gives false if the level does not count against the limit.
func (l *Limit) Fit(from time.Time, service *model.Service, level int) (Room, bool) {
	i := slices.IndexFunc(l.sum.owners, func(o owner) bool { return o.service == service })
	if i < 0 {
		return Room{}, false
	}
	rest, at, ever := timeline.Beside(l.sum.demands, i, level, from)
	left := scale(l.Limit, l.sum.grain, 1) - rest
	o := l.sum.owners[i]
	if left < 0 {
		return Room{-1, at}, ever
	}
	return Room{scale(left, o.denominator, o.numerator*l.sum.grain), at}, ever
}
