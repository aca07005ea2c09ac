package recorder

import (
	"log/slog"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// ward is one service, under one version of its terms. Its steward's lock guards it.
type ward struct {
	*config.Agreement
	steward *Recorder
	terms   int64
	since   time.Time
	log     *slog.Logger

	totals record.Totals

	levels
	court
	reporting
}

func (s *Recorder) newWard(a *config.Agreement, terms int64) *ward {
	w := &ward{Agreement: a, steward: s, terms: terms, since: s.now, log: s.Log.With("contract", a.Contract, "service", a.Service), totals: s.past.Totals[a.ServiceID]}
	last, known := s.past.Levels[a.ServiceID]
	w.openCourt(last.Level, s.past.Open[terms])
	if known {
		w.judged = s.past.Runs.Last(a.Dispatchers)
	}
	w.resumeReports(s.past.Cursors)
	w.resumeLevels(last)
	return w
}

// retire leaves what the service's next ward goes on from.
func (w *ward) retire() {
	past := w.steward.past
	w.closeViolations()
	past.Totals[w.ServiceID] = w.totals
	past.Levels[w.ServiceID] = w.change
	for _, sub := range w.subscriptions {
		past.Cursors[record.Subscription{ServiceID: w.ServiceID, Report: sub.Report}] = sub.Cursor
	}
}

// each gives some microseconds, in seconds for each request that was served.
func each(microseconds int64, usage record.Usage) float64 {
	return float64(microseconds) / 1e6 / float64(max(usage.Served, 1))
}
