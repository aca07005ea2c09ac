package compliance

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// Revise gives the service a later version of its terms, which may have another name or other dispatchers. The caller
// must then call UpdateLevel and SetServices.
//
// Levels follow the new version at once. Objectives follow it when the samples reach its Since, so samples that waited
// in a spool are judged by the terms of their own time. The running interval and the open violation of an objective
// that both versions have go on. A violation of any other objective ends.
func (s *Service) Revise(terms *record.Terms) {
	s.levels.revise(&terms.Agreement, terms.ID)
	for _, v := range s.open {
		v.ServiceID = terms.ServiceID
	}
	s.revisions = append(s.revisions, terms)
	awaitsSamples := !s.evaluatedUntil.IsZero() && s.evaluatedUntil.Before(terms.Since) && len(terms.Dispatchers) > 0
	for !awaitsSamples && len(s.revisions) > 0 {
		s.applyRevision()
	}
}

// applyRevision evaluates the service by the first of its waiting versions from now on.
func (s *Service) applyRevision() {
	previous := s.agreement
	s.agreement = &s.revisions[0].Agreement
	s.termsID = s.revisions[0].ID
	s.revisions = s.revisions[1:]

	for _, state := range s.objectives {
		state.setTerms(s.agreement)
		if factor := eventFactor(state.objective, previous, s.agreement); factor != 1 {
			state.all.rescale(func(score record.Score) record.Score { return scale(score, factor) })
			state.unexcused.rescale(func(score record.Score) record.Score { return scale(score, factor) })
		}
	}
	for o, v := range s.open {
		if !s.stillApplies(v) {
			s.closeViolation(o)
		}
	}
	if len(s.agreement.Dispatchers) == 0 {
		// Nothing measures the service now, so the time until it gets a dispatcher again is no outage.
		s.evaluatedUntil = time.Time{}
	}
}

// stillApplies reports whether the present terms have a violation's objective. An outage that is within its limit
// needs only its class.
func (s *Service) stillApplies(v *record.Violation) bool {
	if v.Party == record.Nobody {
		return slices.ContainsFunc(s.agreement.Requests.Classes, func(c config.Class) bool { return c.Name == v.Class })
	}
	return slices.Contains(s.agreement.Requests.Objectives(), v.Objective)
}

// eventFactor returns what an objective's events under one version of terms must be multiplied by, to stand for the
// same time under another. It is 1 unless the objective is sampled by the clock, on each dispatcher.
func eventFactor(o config.Objective, from, to *config.Agreement) float64 {
	if from == to {
		return 1
	}
	before := from.Promise(o).Every.Seconds() * float64(len(to.Dispatchers))
	after := to.Promise(o).Every.Seconds() * float64(len(from.Dispatchers))
	if before == 0 || after == 0 {
		return 1
	}
	return before / after
}

func scale(score record.Score, factor float64) record.Score {
	return record.Score{Good: int64(float64(score.Good) * factor), Events: int64(float64(score.Events) * factor)}
}

// carriers returns the dispatchers that carry the service under its present version or a waiting one.
func (s *Service) carriers() []string {
	names := slices.Clone(s.agreement.Dispatchers)
	for _, terms := range s.revisions {
		names = append(names, terms.Dispatchers...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// isCarriedBy reports whether a dispatcher is one of the carriers.
func (s *Service) isCarriedBy(dispatcher string) bool {
	carries := func(terms *record.Terms) bool { return slices.Contains(terms.Dispatchers, dispatcher) }
	return slices.Contains(s.agreement.Dispatchers, dispatcher) || slices.ContainsFunc(s.revisions, carries)
}
