package recorder

import (
	"log/slog"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// serviceState is one service under one version of its terms: its compliance, its totals and its reports. It is the
// service's compliance.Observer. The recorder's lock guards it.
type serviceState struct {
	*config.Agreement
	recorder *Recorder
	// termsID is the ledger's ID for these terms. since is when this recorder loaded them.
	termsID    int64
	since      time.Time
	log        *slog.Logger
	compliance *compliance.Service
	// restoredUntil is the end of the samples that the ledger had at the start, or zero for a new service.
	restoredUntil time.Time

	totals        record.Totals
	subscriptions []*subscription
	// latestViolations has the last few violations, oldest first, for Emergency reports.
	latestViolations []*record.Violation
}

func (r *Recorder) newService(a *config.Agreement, termsID int64) *serviceState {
	s := &serviceState{
		Agreement: a,
		recorder:  r,
		termsID:   termsID,
		since:     r.now,
		log:       r.Log.With("contract", a.Contract, "service", a.Service),
		totals:    r.saved.Totals[a.ServiceID],
	}
	lastChange, known := r.saved.Levels[a.ServiceID]
	if known {
		s.restoredUntil = r.saved.Runs.Last(a.Dispatchers)
	}
	history := compliance.History{Level: lastChange, Open: r.saved.Open[termsID], EvaluatedUntil: s.restoredUntil}
	s.compliance = r.evaluator.NewService(a, termsID, history, s)
	s.subscribe(r.saved.Cursors)
	s.updateLevel()
	return s
}

// retire closes the service's violations, and saves what the next version of its terms continues from.
func (s *serviceState) retire() {
	s.compliance.CloseViolations()
	saved := s.recorder.saved
	saved.Totals[s.ServiceID] = s.totals
	saved.Levels[s.ServiceID] = s.compliance.LastChange()
	for _, sub := range s.subscriptions {
		saved.Cursors[record.Subscription{ServiceID: s.ServiceID, Report: sub.Report}] = sub.Cursor
	}
}

// restoreScores fills the running intervals from the ledger, in periods as short as the ledger still has.
func (s *serviceState) restoreScores(v ledger.View) {
	if s.restoredUntil.IsZero() {
		return
	}
	for span, length := range s.longestIntervals() {
		restore := func(at time.Time, o config.Objective, score record.Score) {
			if ledger.SpanFor(s.Promise(o).Window) == span {
				s.compliance.RestoreScore(at, o, score)
			}
		}
		v.EachScore(s.termsID, span, s.restoredUntil.Add(-length), restore)
	}
}

// longestIntervals returns, for each span of the ledger, the longest running interval that is restored from it.
func (s *serviceState) longestIntervals() map[ledger.Span]time.Duration {
	var intervals []config.Duration
	for _, class := range s.Requests.Classes {
		intervals = append(intervals, class.RunningInterval)
	}
	for _, level := range s.Reported.Levels {
		intervals = append(intervals, level.Bandwidth.RunningInterval, level.Throughput.RunningInterval)
	}
	longest := map[ledger.Span]time.Duration{ledger.Fine: time.Minute}
	for _, interval := range intervals {
		span := ledger.SpanFor(time.Duration(interval))
		longest[span] = max(longest[span], time.Duration(interval))
	}
	return longest
}

// updateLevel records any change of level, and reports whether the dispatchers must be told of it.
func (s *serviceState) updateLevel() (switchChanged bool) {
	previous := s.compliance.LastChange()
	if !s.compliance.UpdateLevel(s.recorder.now) {
		return false
	}
	change := s.compliance.LastChange()
	s.recorder.batch.Changes = append(s.recorder.batch.Changes, change)

	isFirst := previous.Cause == ""
	startedOrEnded := (previous.Cause == record.ByTerm) != (change.Cause == record.ByTerm)
	if !isFirst && (previous.Level != change.Level || startedOrEnded) {
		s.log.Info("level changed", "from", previous.Level, "to", change.Level, "cause", change.Cause)
		s.sendModificationReports(previous, change)
	}
	return previous.Switched() != change.Switched()
}

// ViolationStarted counts a violation, and keeps it for the next Emergency report.
func (s *serviceState) ViolationStarted(v *record.Violation) {
	s.log.Warn("violation", "objective", v.Kind, "party", v.Party, "id", v.ID, "what", v.Describe())
	s.latestViolations = append(lastN(s.latestViolations, maxListed-1), v)
	if v.Party == record.Provider {
		s.totals.Provider++
	} else {
		s.totals.Customer++
	}
}

// ViolationChanged adds a violation's present state to the next write.
func (s *serviceState) ViolationChanged(v *record.Violation) {
	s.recorder.batch.Violations[v.ID] = *v
	if !v.Open && v.Party != record.Nobody {
		s.log.Info("violation ended", "objective", v.Kind, "id", v.ID, "after", v.End.Sub(v.Start))
	}
}

// UptimeLost adds the score of a time with no dispatcher to the next write.
func (s *serviceState) UptimeLost(from time.Time, o config.Objective, score record.Score) {
	s.recorder.addScore(periodOf(s.termsID, from, s.Term.Zone), o, score)
}

// lastN returns the last n items, or all of them if there are fewer.
func lastN[T any](items []T, n int) []T { return items[max(len(items)-n, 0):] }
