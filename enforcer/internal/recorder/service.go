package recorder

import (
	"log/slog"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
)

// serviceState is one service: its compliance, its totals, its reports and its allowances. It lasts through edits and
// renames, and is the service's compliance.Observer. The recorder's lock guards it.
type serviceState struct {
	// Agreement is the latest version of the terms, and termsID is the ledger's ID for it.
	*config.Agreement
	termsID int64
	// versions has every version since the service was last added to the site.
	versions versions
	recorder *Recorder
	log      *slog.Logger

	compliance *compliance.Service
	// revisedTo is the ID of the latest version that compliance has been given.
	revisedTo int64
	// penaltiesSinceMaintenance has each level's surge penalties since the last maintenance window, or is nil if there
	// has been none.
	penaltiesSinceMaintenance map[string]int64
	outages                   outageDetector

	totals        record.Totals
	customerMail  string
	subscriptions []*subscription
	// latestViolations has the last few violations, oldest first, for Emergency reports.
	latestViolations []*record.Violation

	allowances []*allowance
	throttle   wire.Throttle
	// throttledAt has the time at which the service was throttled, for each kind of allowance that it has used up.
	throttledAt map[clause.Metered]time.Time
}

func (s *serviceState) setTerms(terms *record.Terms) {
	s.Agreement = &terms.Agreement
	s.termsID = terms.ID
	s.log = s.recorder.Log.With("contract", s.Contract, "service", s.Service)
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
	s.recorder.addScore(periodOf(s.versions.at(from).ID, from, s.Term.Zone), o, score)
}

// lastN returns the last n items, or all of them if there are fewer.
func lastN[T any](items []T, n int) []T { return items[max(len(items)-n, 0):] }
