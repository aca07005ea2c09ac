package steward

import (
	"maps"
	"math"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/ledger"
	"example.com/esla/model/calendar"
)

// judges are a ward's.
type judges struct {
	byObjective map[config.Objective]*judge
	open        map[config.Objective]*ledger.Violation
	// overloadedAt and exceededAt are when it was last offered more than its guarantee, and than its maximum.
	overloadedAt, exceededAt time.Time
}

// judge follows one objective over its running interval.
type judge struct {
	config.Promise
	// all has every event, and within those that came while the customer kept to the agreed load.
	all, within window[ledger.Score]
	// expected is the events of a whole interval, if they come by the clock. Those that
	// are still to come, or were not measured, cannot be held against anyone.
	expected float64
}

// figure gives a share of good events or a mean, and whether that breaks the promise.
func (j *judge) figure(kind string, score ledger.Score) (value float64, broken bool) {
	const rounding = 1e-9
	if score.Events == 0 {
		return 1, false
	} else if kind == config.MeanResponse {
		value = float64(score.Good) / float64(score.Events)
		return value, value > j.Target+rounding
	}
	value = 1 - float64(score.Events-score.Good)/math.Max(float64(score.Events), j.expected)
	return value, value < j.Target-rounding
}

func (w *ward) judge(o config.Objective, score ledger.Score) {
	j, now := w.byObjective[o], w.steward.now
	if j == nil {
		j = &judge{Promise: w.Promise(o)}
		if j.all.length, j.within.length = max(j.Window, time.Second), max(j.Window, time.Second); j.Every > 0 {
			j.expected = monitor.Million * float64(len(w.sources)) * float64(j.Window/j.Every)
		}
		w.byObjective[o] = j
	}
	// A queue takes a while to empty once the load is over.
	const aftermath = 30 * time.Second
	if j.all.add(now, score); j.Excusable && now.Sub(w.overloadedAt) < aftermath {
		score = ledger.Score{}
	}
	j.within.add(now, score)
	if value, broken := j.figure(o.Kind, j.within.sum); broken {
		w.violate(o, ledger.Provider, j.Target, value)
	} else if value, broken := j.figure(o.Kind, j.all.sum); broken {
		w.violate(o, ledger.Customer, j.Target, value)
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
	level, now := w.Requests.Level(w.level.Name), w.steward.now
	above := func(rate float64) bool {
		agreed := rate * recently.Seconds()
		return float64(w.recent.sum.Offered) > agreed+3*math.Sqrt(agreed)
	}
	if agreed := max(level.Guarantee, level.Surge.Limit); agreed > 0 && above(agreed.PerSecond()) {
		w.overloadedAt = now
	}
	o := config.Objective{Kind: config.MaximumThroughput, Level: w.level.Name}
	if level.Maximum != nil && above(level.Maximum.PerSecond()) {
		w.overloadedAt, w.exceededAt = now, now
		w.violate(o, ledger.Customer, level.Maximum.PerSecond(), w.rate(w.recent.sum.Offered))
	} else if now.Sub(w.exceededAt) >= time.Minute {
		w.acquit(o)
	}
}

func (w *ward) judgeOutages() {
	for i, class := range w.Requests.Classes {
		o, since := config.Objective{Kind: config.Outage, Class: class.Name}, w.steward.now
		if v := w.open[o]; v != nil {
			since = v.Start
		}
		if w.counts.Classes[i].Down {
			w.noteOutage(o, w.steward.now.Sub(since)+time.Second)
		} else {
			w.acquit(o)
		}
	}
}

func (w *ward) noteOutage(o config.Objective, length time.Duration) {
	party, limit := ledger.Nobody, w.Promise(o).Target
	if limit > 0 && length.Seconds() > limit {
		party = ledger.Provider
	}
	w.violate(o, party, limit, length.Seconds())
}

// violate opens a violation, or goes on with one. An outage becomes the provider's as it
// passes its limit; any other is ended, and another begun, when the fault changes sides.
func (w *ward) violate(o config.Objective, party ledger.Party, target, value float64) {
	s := w.steward
	if v := w.open[o]; v != nil && v.Party != party && v.Party != ledger.Nobody {
		w.acquit(o)
	}
	v := w.open[o]
	if v == nil {
		s.lastViolation++
		v = &ledger.Violation{
			ID: s.lastViolation, Terms: w.terms, ServiceID: w.ServiceID, Objective: o, Party: ledger.Nobody, Start: s.now, Open: true, Target: target, Worst: value,
		}
		w.open[o] = v
	}
	if v.End, v.Load = s.now, max(v.Load, w.rate(w.recent.sum.Offered)); o.IsLimit() {
		v.Worst = max(v.Worst, value)
	} else {
		v.Worst = min(v.Worst, value)
	}
	if v.Party != party {
		v.Party = party
		w.log.Warn("violation", "objective", o.Kind, "party", party, "id", v.ID, "what", v.What())
		w.noteViolation(v)
	}
	s.batch.Violations[v.ID] = *v
}

func (w *ward) acquit(o config.Objective) {
	if v := w.open[o]; v != nil {
		delete(w.open, o)
		v.End, v.Open = w.steward.now, false
		if w.steward.batch.Violations[v.ID] = *v; v.Party != ledger.Nobody {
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

// noteDowntime counts the time since the enforcer last ran against the classes that are
// promised a server. Of other promises, nothing is known for that time.
func (w *ward) noteDowntime(since time.Time) {
	for o, v := range w.open {
		v.Open = false
		w.steward.batch.Violations[v.ID] = *v
		delete(w.open, o)
	}
	first, last := w.Term.Span()
	from, until := time.Unix(max(since.Unix(), first), 0), time.Unix(min(w.steward.now.Unix(), last), 0)
	length := until.Sub(from)
	backdate := func(o config.Objective) {
		v := w.open[o]
		v.Start, v.End, v.Open = from, until, false
		w.steward.batch.Violations[v.ID] = *v
		delete(w.open, o)
	}
	for _, class := range w.Requests.Classes {
		if length <= 0 || class.Uptime == 0 && class.LongestOutage == 0 {
			continue
		}
		outage, uptime := config.Objective{Kind: config.Outage, Class: class.Name}, config.Objective{Kind: config.Uptime, Class: class.Name}
		w.noteOutage(outage, length)
		backdate(outage)
		for at := from; at.Before(until) && class.Uptime > 0; {
			end := min(calendar.DateOf(at, w.Term.Zone).Add(0, 1).Start(w.Term.Zone).Unix(), until.Unix())
			w.addScore(w.period(at), uptime, ledger.Score{Events: (end - at.Unix()) * monitor.Million * int64(len(w.sources))})
			at = time.Unix(end, 0)
		}
		if up := max(1-float64(length)/float64(class.RunningInterval), 0); up < class.Uptime.Float() {
			w.violate(uptime, ledger.Provider, class.Uptime.Float(), up)
			backdate(uptime)
		}
	}
}
