package view

import (
	"math"
	"strconv"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/model/quantity"
)

// addObjectives lists the objectives of the service's agreement that a monitoring system can follow in
// the enforcer's metrics. The service's levels must already be set.
func (s *Service) addObjectives(agreement *config.Agreement, inBits bool) {
	for _, o := range agreement.Requests.Objectives() {
		// Other limits have no metric, and a priced objective is settled in money and needs no alert.
		if o.Priced() || o.IsLimit() && !o.IsMean() {
			continue
		}
		wording := agreement.Wording(o, inBits)
		if wording == "" { // a guarantee of 0
			continue
		}
		objective := objectiveOf(o, agreement.Promise(o))
		objective.Terms = wording
		objective.When = "at every level"
		if o.Class == "" {
			objective.When = s.Levels[agreement.Index(o.Level)].When
		}
		objective.ID = s.ID + "-" + objective.Kind[:1] + identifier.Digest(o.Level, o.Class, objective.Kind)
		objective.Labels = s.labelsOf(objective)
		s.Objectives = append(s.Objectives, objective)
	}
}

// objectiveOf returns an objective's kind, target and window in the form that templates see.
func objectiveOf(o config.Objective, promise config.Promise) Objective {
	objective := Objective{Kind: o.Kind, Level: o.Level, Class: o.Class}
	if !promise.PerEvent {
		objective.Window = promise.Window
	}
	if o.IsMean() {
		// To a template, a mean response is a response objective that has a Mean.
		objective.Kind = config.ResponseObjective
		objective.Target = quantity.One
		objective.Mean = time.Duration(math.Round(promise.Target * float64(time.Second)))
	} else {
		objective.Target = quantity.Ratio(math.Round(promise.Target * float64(quantity.One)))
	}
	return objective
}

// labels returns the PromQL label matchers that select the service's series.
func (s *Service) labels() string {
	return "contract=" + strconv.Quote(s.Contract) + ",service=" + strconv.Quote(s.Name)
}

// labelsOf returns the PromQL label matchers that select an objective's series.
func (s *Service) labelsOf(o Objective) string {
	labels := s.labels() + ",class=" + strconv.Quote(o.Class)
	if o.Mean == 0 {
		labels += ",level=" + strconv.Quote(o.Level) + ",objective=" + strconv.Quote(o.Kind)
	}
	return labels
}
