package steward

import (
	"log/slog"
	"maps"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/ledger"
	"example.com/esla/model/calendar"
)

// recently is the time over which a service's rates are taken.
const recently = 10 * time.Second

// ward is one service. Its steward's lock guards it.
type ward struct {
	*config.Agreement
	steward *Steward
	terms   int64
	sources []Source
	log     *slog.Logger

	// counts, usage and scores are those since the start, as of the last tick.
	counts     monitor.Counts
	inProgress int
	usage      ledger.Usage
	scores     map[config.Objective]ledger.Score
	// quiet has the perfect scores of an idle time, which are written by the minute.
	quiet  map[config.Objective]ledger.Score
	recent window[ledger.Usage]
	totals ledger.Totals

	levels
	judges
	reporting
}

func (s *Steward) newWard(a *config.Agreement, terms int64, past *ledger.Past) *ward {
	w := &ward{
		Agreement: a, steward: s, terms: terms, sources: s.Sources[a.ServiceID], log: s.Log.With("contract", a.Contract, "service", a.Service),
		scores: map[config.Objective]ledger.Score{}, quiet: map[config.Objective]ledger.Score{}, totals: past.Totals[a.ServiceID],
		recent: window[ledger.Usage]{length: recently},
		judges: judges{byObjective: map[config.Objective]*judge{}, open: map[config.Objective]*ledger.Violation{}},
	}
	w.resumeReports(past.Cursors)
	if past.Continued[a.ServiceID] {
		w.noteDowntime(past.Ended)
	}
	w.resumeLevels(past.Levels[a.ServiceID])
	return w
}

func (w *ward) period(at time.Time) ledger.Period {
	day := calendar.DateOf(at, w.Term.Zone).Start(w.Term.Zone)
	return ledger.Period{Terms: w.terms, Start: at.Unix() - at.Unix()%int64(ledger.Fine), Day: day.Unix()}
}

func (w *ward) addScore(period ledger.Period, o config.Objective, score ledger.Score) {
	scores, of := w.steward.batch.Scores, ledger.Scored{Period: period, Objective: o}
	scores[of] = scores[of].Plus(score, 1)
}

// count takes what the dispatchers have counted since a time, and judges it.
func (w *ward) count(since time.Time, last bool) {
	if len(w.sources) == 0 {
		return
	}
	w.counts, w.inProgress = w.sources[0]()
	for _, source := range w.sources[1:] {
		counts, inProgress := source()
		w.counts.Add(counts)
		w.inProgress += inProgress
	}
	now, all := w.steward.now, usageOf(w.counts)
	usage, flush := all.Plus(w.usage, -1), last || now.Unix()/60 != since.Unix()/60
	w.usage, w.totals.Usage = all, w.totals.Plus(usage, 1)
	w.recent.add(now, usage)
	w.noteLoad()
	w.eachScore(func(o config.Objective, total ledger.Score) {
		score := total.Plus(w.scores[o], -1)
		if w.scores[o] = total; score != (ledger.Score{}) {
			w.quiet[o], flush = w.quiet[o].Plus(score, 1), flush || score.Good != score.Events
		}
		if _, priced := w.Requests.Price(o); !priced {
			w.judge(o, score)
		}
	})
	w.judgeOutages()
	if flush || usage != (ledger.Usage{}) {
		period := w.period(since)
		for o, score := range w.quiet {
			w.addScore(period, o, score)
		}
		if clear(w.quiet); usage != (ledger.Usage{}) {
			w.steward.batch.Usage[period] = w.steward.batch.Usage[period].Plus(usage, 1)
		}
	}
}

func usageOf(counts monitor.Counts) ledger.Usage {
	u := ledger.Usage{Wanted: counts.Wanted, Sent: counts.Sent}
	for _, c := range counts.Classes {
		r := c.Requests
		u = u.Plus(ledger.Usage{
			Offered: r[monitor.Served] + r[monitor.Refused] + r[monitor.Capped] + r[monitor.Failed] + r[monitor.Left],
			Served:  r[monitor.Served], Refused: r[monitor.Refused], Capped: r[monitor.Capped], Failed: r[monitor.Failed],
			Response: c.Responses.Microseconds(), Service: c.Service.Microseconds(),
		}, 1)
	}
	return u
}

// eachScore goes in a fixed order, since violations are numbered as they are found.
func (w *ward) eachScore(take func(config.Objective, ledger.Score)) {
	for _, o := range slices.SortedFunc(maps.Keys(w.counts.Tallies), config.Objective.Compare) {
		take(o, ledger.Score{Good: monitor.Millionths(w.counts.Tallies[o].Good), Events: monitor.Millionths(w.counts.Tallies[o].Events)})
	}
	for o, units := range w.counts.Units {
		take(o, ledger.Score{Events: units})
	}
	for i, class := range w.Requests.Classes {
		if c := w.counts.Classes[i]; class.Response.Within > 0 && class.Response.Percentile == 0 {
			take(config.Objective{Kind: config.MeanResponse, Class: class.Name}, ledger.Score{Good: c.Responses.Microseconds(), Events: c.Requests[monitor.Served] * monitor.Million})
		}
	}
}

// rate gives a recent count for each second.
func (w *ward) rate(count int64) float64 {
	return float64(count) / math.Max(min(recently, w.steward.now.Sub(w.steward.started)).Seconds(), 1)
}

// each gives some microseconds, in seconds for each request that was served.
func each(microseconds int64, usage ledger.Usage) float64 {
	return float64(microseconds) / 1e6 / float64(max(usage.Served, 1))
}
