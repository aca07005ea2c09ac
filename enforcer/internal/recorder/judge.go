package recorder

import (
	"maps"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// judge follows one objective over its running interval.
type judge struct {
	config.Promise
	// all has every event, and within those that came while the customer kept to the agreed load.
	all, within window[record.Score]
	// expected is the events of a whole interval, if they come by the clock. Those that
	// are still to come, or were not measured, cannot be held against anyone.
	expected float64
}

// figure gives a share of good events or a mean, and whether that breaks the promise.
func (j *judge) figure(kind string, score record.Score) (value float64, broken bool) {
	const rounding = 1e-9
	if score.Events == 0 {
		return 1, false
	}
	if kind == config.MeanResponse {
		value = float64(score.Good) / float64(score.Events)
		return value, value > j.Target+rounding
	}
	value = 1 - float64(score.Events-score.Good)/math.Max(float64(score.Events), j.expected)
	return value, value < j.Target-rounding
}

func (w *ward) judgeOf(o config.Objective) *judge {
	j := w.byObjective[o]
	if j == nil {
		j = &judge{Promise: w.Promise(o)}
		j.all.length = max(j.Window, time.Second)
		j.within.length = max(j.Window, time.Second)
		if j.Every > 0 {
			j.expected = monitor.Million * float64(len(w.Dispatchers)) * float64(j.Window/j.Every)
		}
		w.byObjective[o] = j
	}
	return j
}

func (w *ward) judge(o config.Objective, score record.Score) {
	j := w.judgeOf(o)
	now := w.judged
	// A queue takes a while to empty once the load is over. But users who come faster
	// because they get errors are no excuse for those.
	const aftermath = 30 * time.Second
	_, worse := (&judge{Promise: j.Promise}).figure(o.Kind, score)
	j.all.add(now, score)
	if j.Excusable && now.Sub(w.overloadedAt) < aftermath && w.usage.Failed <= w.usage.Served {
		score = record.Score{}
	}
	j.within.add(now, score)
	party := record.Provider
	value, broken := j.figure(o.Kind, j.within.sum)
	if !broken {
		party = record.Customer
		value, broken = j.figure(o.Kind, j.all.sum)
	}
	// None starts only because good events have left the running interval.
	if open := w.open[o]; broken && (worse || open != nil && open.Party == party) {
		w.violate(o, party, j.Target, value)
	} else {
		w.acquit(o)
	}
}

// availability gives the lowest of the guarantees', over their running intervals.
func (w *ward) availability() float64 {
	lowest := 1.0
	for _, kind := range []string{config.BandwidthObjective, config.ThroughputObjective} {
		if j := w.byObjective[config.Objective{Kind: kind, Level: w.level.Name}]; j != nil {
			value, _ := j.figure(kind, j.all.sum)
			lowest = min(lowest, value)
		}
	}
	return lowest
}

// noteLoad holds the customer to the agreed load, with room for chance.
func (w *ward) noteLoad() {
	level := w.Requests.Level(w.served)
	now := w.judged
	above := func(rate quantity.Throughput, seconds int) bool {
		agreed := rate.PerSecond() * float64(seconds)
		came := int64(0)
		for _, count := range w.arrivals[:seconds] {
			came += count
		}
		return float64(came) > agreed+4*math.Sqrt(agreed)+2
	}
	if agreed := max(level.Guarantee, level.Surge.Limit); agreed > 0 && (above(agreed, 1) || above(agreed, 3) || above(agreed, len(w.arrivals))) {
		w.overloadedAt = now
	}
	o := config.Objective{Kind: config.MaximumThroughput, Level: w.served}
	if level.Maximum != nil && above(*level.Maximum, len(w.arrivals)) {
		w.overloadedAt = now
		w.exceededAt = now
		w.violate(o, record.Customer, level.Maximum.PerSecond(), w.rate(w.recent.sum.Offered))
	} else if now.Sub(w.exceededAt) >= time.Minute {
		w.acquit(o)
	}
}

// judgeOutages takes a class to be down only if it is on every dispatcher.
func (w *ward) judgeOutages() {
	for _, class := range w.Requests.Classes {
		if slices.ContainsFunc(w.present(), func(p part) bool { return !slices.Contains(p.down, class.Name) }) {
			w.acquit(config.Objective{Kind: config.Outage, Class: class.Name})
		} else {
			w.noteOutage(class.Name, w.judged)
		}
	}
}

// noteOutage starts one, or goes on with one, until a time.
func (w *ward) noteOutage(class string, until time.Time) {
	o := config.Objective{Kind: config.Outage, Class: class}
	party := record.Nobody
	limit := w.Promise(o).Target
	if w.open[o] == nil {
		w.violate(o, party, limit, 0)
	}
	length := until.Sub(w.open[o].Start).Seconds()
	w.judged = until
	if limit > 0 && length > limit {
		party = record.Provider
	}
	w.violate(o, party, limit, length)
}

// violate opens a violation, or goes on with one. An outage becomes the provider's as it
// passes its limit; any other is ended, and another begun, when the fault changes sides.
func (w *ward) violate(o config.Objective, party record.Party, target, value float64) {
	s := w.steward
	if v := w.open[o]; v != nil && v.Party != party && v.Party != record.Nobody {
		w.acquit(o)
	}
	v := w.open[o]
	if v == nil {
		s.past.LastViolation++
		v = &record.Violation{
			ID: s.past.LastViolation, Terms: w.terms, ServiceID: w.ServiceID, Objective: o, Party: record.Nobody, Start: w.judged, Open: true, Target: target, Worst: value,
		}
		w.open[o] = v
	}
	v.End = w.judged
	v.Load = max(v.Load, w.rate(w.recent.sum.Offered))
	if o.IsLimit() {
		v.Worst = max(v.Worst, value)
	} else {
		v.Worst = min(v.Worst, value)
	}
	if v.Party != party {
		v.Party = party
		w.log.Warn("violation", "objective", o.Kind, "party", party, "id", v.ID, "what", v.Describe())
		w.noteViolation(v)
	}
	s.batch.Violations[v.ID] = *v
}

func (w *ward) acquit(o config.Objective) {
	if v := w.open[o]; v != nil {
		delete(w.open, o)
		if o.Kind == config.Outage {
			v.Worst = w.judged.Sub(v.Start).Seconds()
		}
		v.End = w.judged
		v.Open = false
		w.steward.batch.Violations[v.ID] = *v
		if v.Party != record.Nobody {
			w.log.Info("violation ended", "objective", o.Kind, "id", v.ID, "after", v.End.Sub(v.Start))
		}
	}
}

// leaveLevel forgets the running intervals of one that is no longer in force.
func (w *ward) leaveLevel(name string) {
	for o := range w.open {
		if o.Level == name && o.Level != "" {
			w.acquit(o)
		}
	}
	maps.DeleteFunc(w.byObjective, func(o config.Objective, _ *judge) bool { return o.Level == name && o.Level != "" })
}

func (w *ward) closeViolations() {
	for o := range w.open {
		w.acquit(o)
	}
}
