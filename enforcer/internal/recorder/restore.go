package recorder

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// restoreService returns a service as the ledger's last manager left it. The caller must then call revise.
func (r *Recorder) restoreService(v ledger.View, revised ledger.Revised, saved *ledger.State) *serviceState {
	id := revised.ServiceID
	all := r.terms.unbroken(id)
	latest := all[len(all)-1]
	s := &serviceState{recorder: r, versions: all, totals: saved.Totals[id]}

	// Each version that a recorder takes gets a change of level, in the same write as the mail about that version.
	history := compliance.History{Level: saved.Levels[id]}
	evaluated := latest
	s.setTerms(latest)
	if i := slices.IndexFunc(all, func(t *record.Terms) bool { return t.ID == history.Level.Terms }); i >= 0 {
		s.setTerms(all[i])
		history.EvaluatedUntil = all.measuredUntil(r.runs)
	} else if revised.IsNew && len(all) > 1 {
		s.setTerms(all[len(all)-2]) // No recorder has had the service: its terms came with ingested files.
	}
	if !history.EvaluatedUntil.IsZero() {
		evaluated = all.at(history.EvaluatedUntil.Add(-time.Second))
	}
	for _, terms := range all {
		history.Open = append(history.Open, saved.Open[terms.ID]...)
	}
	s.compliance = r.evaluator.NewService(&evaluated.Agreement, evaluated.ID, history, s)
	s.revisedTo = evaluated.ID
	s.outages = newOutageDetector(history.EvaluatedUntil)

	s.restoreScores(v, &evaluated.Agreement, history.EvaluatedUntil)
	s.restoreSubscriptions(saved.Cursors)
	s.restoreLatestViolations(v)
	s.restoreThrottleNotices(saved.Cursors)
	return s
}

// restoreScores fills the running intervals of an agreement that end at until, from every version that they reach back
// to. The periods are as short as the ledger still has.
func (s *serviceState) restoreScores(v ledger.View, a *config.Agreement, until time.Time) {
	if until.IsZero() {
		return
	}
	for span, length := range longestIntervals(a) {
		from := until.Add(-length)
		for _, terms := range s.versions {
			if inForce(terms).End <= from.Unix() {
				continue
			}
			v.EachScore(terms.ID, span, from, func(at time.Time, o config.Objective, score record.Score) {
				if ledger.SpanFor(a.Promise(o).Window) == span {
					s.compliance.RestoreScore(&terms.Agreement, at, o, score)
				}
			})
		}
	}
}

// longestIntervals returns, for each span of the ledger, the longest running interval that is restored from it.
func longestIntervals(a *config.Agreement) map[ledger.Span]time.Duration {
	var intervals []config.Duration
	for _, class := range a.Requests.Classes {
		intervals = append(intervals, class.RunningInterval)
	}
	for _, level := range a.Reported.Levels {
		intervals = append(intervals, level.Bandwidth.RunningInterval, level.Throughput.RunningInterval)
	}
	longest := map[ledger.Span]time.Duration{ledger.Fine: time.Minute}
	for _, interval := range intervals {
		span := ledger.SpanFor(time.Duration(interval))
		longest[span] = max(longest[span], time.Duration(interval))
	}
	return longest
}
