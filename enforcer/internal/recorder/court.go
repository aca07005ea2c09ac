package recorder

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// recently is the time over which a service's rates are taken.
const recently = 10 * time.Second

// court is where a ward is judged. Its clock is that of the samples.
type court struct {
	// judged is how far it has come, and began where it did, or zero.
	judged, began time.Time
	// from is the start of the samples that it is due to sit on, or zero.
	from time.Time
	// usage and scores wait for that.
	usage  record.Usage
	scores map[config.Objective]record.Score
	// parts has each dispatcher's latest reading, and served is the level that they were at.
	parts  map[string]part
	served string

	recent window[record.Usage]
	// arrivals has the requests that came in each of the last seconds, the latest first, and inProgress those that had not ended.
	arrivals    [recently / time.Second]int64
	inProgress  int
	byObjective map[config.Objective]*judge
	open        map[config.Objective]*record.Violation
	// overloadedAt and exceededAt are when it was last offered more than its guarantee, and than its maximum.
	overloadedAt, exceededAt time.Time
}

type part struct {
	at         time.Time
	inProgress int
	down       []string
}

func (w *ward) openCourt(level string, open []record.Violation) {
	w.court = court{
		scores: map[config.Objective]record.Score{}, parts: map[string]part{}, served: level, recent: window[record.Usage]{length: recently},
		byObjective: map[config.Objective]*judge{}, open: map[config.Objective]*record.Violation{},
	}
	for i, v := range open {
		w.open[v.Objective] = &open[i]
		if v.Party == record.Customer {
			w.overloadedAt = v.End
			w.exceededAt = v.End
		}
	}
}

// attend takes note of a sample of one of its dispatchers, and reports whether that makes it due to sit.
func (w *ward) attend(sample wire.Sample) (due bool) {
	w.parts[sample.Dispatcher] = (part{at: sample.End})
	if !sample.End.After(w.judged) {
		return false
	}
	due = w.from.IsZero()
	if due || sample.Start.Before(w.from) {
		w.from = sample.Start
	}
	return due
}

// gather passes over a reading for a time that was judged long ago, on the word of the service's other dispatchers.
func (w *ward) gather(sample wire.Sample, r wire.Reading) {
	if w.judged.Sub(sample.End) > recently || r.Retired {
		return
	}
	w.parts[sample.Dispatcher] = part{sample.End, r.InProgress, r.Down}
	w.usage = w.usage.Plus(r.Usage, 1)
	if r.Level != w.served && sample.End.After(w.judged) {
		w.leaveLevel(w.served)
		w.served = r.Level
	}
	for _, scored := range r.Scores {
		if _, priced := w.Requests.Price(scored.Objective); !priced && (scored.Level == "" || scored.Level == w.served) {
			w.scores[scored.Objective] = w.scores[scored.Objective].Plus(scored.Score, 1)
		}
	}
}

// sit judges all that has been gathered, as of a time.
func (w *ward) sit(at time.Time) {
	if !w.judged.IsZero() && w.from.After(w.judged) {
		w.noteDowntime(w.judged, w.from)
	}
	if w.began.IsZero() {
		w.began = w.from
	}
	w.judged = at
	w.from = time.Time{}
	w.recent.add(at, w.usage)
	w.noteArrivals()
	w.noteLoad()
	for o := range w.scores {
		w.judgeOf(o)
	}
	// In a fixed order, since violations are numbered as they are found.
	for _, o := range slices.SortedFunc(maps.Keys(w.byObjective), config.Objective.Compare) {
		w.judge(o, w.scores[o])
	}
	w.judgeOutages()
	w.usage = record.Usage{}
	clear(w.scores)
}

func (w *ward) noteArrivals() {
	before := w.inProgress
	w.inProgress = 0
	for _, p := range w.present() {
		w.inProgress += p.inProgress
	}
	copy(w.arrivals[1:], w.arrivals[:])
	w.arrivals[0] = w.usage.Offered + int64(w.inProgress-before)
}

// present gives the parts that have been heard of lately.
func (w *ward) present() (parts []part) {
	for _, p := range w.parts {
		if w.judged.Sub(p.at) <= 2*time.Second {
			parts = append(parts, p)
		}
	}
	return parts
}

// current reports whether its samples are of the present.
func (w *ward) current() bool { return w.steward.now.Sub(w.judged) <= recently/2 }

// rate gives a recent count for each second.
func (w *ward) rate(count int64) float64 {
	return float64(count) / max(min(recently, w.judged.Sub(w.began)).Seconds(), 1)
}

// recall fills the running intervals from the ledger, as finely as that still has them.
func (w *ward) recall(v ledger.View) {
	if w.judged.IsZero() {
		return
	}
	longest := map[ledger.Span]time.Duration{ledger.Fine: time.Minute}
	note := func(length config.Duration) {
		span := ledger.SpanFor(time.Duration(length))
		longest[span] = max(longest[span], time.Duration(length))
	}
	for _, class := range w.Requests.Classes {
		note(class.RunningInterval)
	}
	for _, level := range w.Reported.Levels {
		note(level.Bandwidth.RunningInterval)
		note(level.Throughput.RunningInterval)
	}
	for span, length := range longest {
		v.EachScore(w.terms, span, w.judged.Add(-length), func(at time.Time, o config.Objective, score record.Score) {
			if _, priced := w.Requests.Price(o); priced || o.Level != "" && o.Level != w.served || ledger.SpanFor(w.Promise(o).Window) != span {
				return
			}
			// The ledger does not say which events were excused, but only whose fault they came to.
			j := w.judgeOf(o)
			open := w.open[o]
			j.all.add(at, score)
			if open == nil || open.Party != record.Customer {
				j.within.add(at, score)
			}
		})
	}
	for o := range w.open {
		if o.Kind != config.Outage && o.Kind != config.MaximumThroughput {
			w.judgeOf(o)
		}
	}
}

// noteDowntime counts a time in which none of its dispatchers ran against the classes that
// are promised a server. Of other promises, nothing is known for that time.
func (w *ward) noteDowntime(from, until time.Time) {
	const brief = time.Minute
	if until.Sub(from) > brief {
		w.closeViolations()
	}
	first, last := w.Term.Span()
	from = time.Unix(max(from.Unix(), first), 0)
	until = time.Unix(min(until.Unix(), last), 0)
	for _, class := range w.Requests.Classes {
		if !from.Before(until) || class.Uptime == 0 && class.LongestOutage == 0 {
			continue
		}
		w.judged = from
		w.noteOutage(class.Name, until)
		if class.Uptime > 0 {
			w.loseUptime(config.Objective{Kind: config.Uptime, Class: class.Name}, from, until)
		}
	}
}

func (w *ward) loseUptime(o config.Objective, from, until time.Time) {
	lost := func(length time.Duration) record.Score {
		return record.Score{Events: int64(length/time.Second) * monitor.Million * int64(len(w.Dispatchers))}
	}
	// In steps that keep to one day, and that leave the running interval as they would have.
	step := max(w.judgeOf(o).Window/100, until.Sub(from)/1000, time.Second).Truncate(time.Second)
	for at, zone := from, w.Term.Zone; at.Before(until); at = w.judged {
		w.judged = slices.MinFunc([]time.Time{at.Add(step), calendar.DateOf(at, zone).Add(0, 1).Start(zone), until}, time.Time.Compare)
		w.steward.addScore(periodOf(w.terms, at, zone), o, lost(w.judged.Sub(at)))
		w.judge(o, lost(w.judged.Sub(at)))
	}
}
