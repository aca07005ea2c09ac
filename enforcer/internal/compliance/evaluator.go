// Package compliance decides whether services' objectives are being met, and which service level is in force.
//
// An Evaluator takes the samples that dispatchers count each second. It keeps each objective's running interval,
// opens and closes violations, assigns them to the provider or the customer, and switches levels by their
// constraints. Maintenance windows suspend the objectives. The manager's recorder and the simulator both use it.
//
// The package has no clock, lock or I/O. Objectives are evaluated on the samples' own timestamps, so samples that
// arrive late give the same violations as they would have on time. The exception is a sample that comes more than ten
// seconds behind those of the service's other dispatchers, which is not evaluated.
package compliance

import (
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
)

// Evaluator routes dispatchers' samples to the services that they are about, and numbers the violations.
type Evaluator struct {
	byID          map[config.ServiceID]*Service
	byDispatcher  map[string][]*Service
	lastViolation int64
}

// New returns an evaluator with no services. Its first violation gets the ID after lastViolation.
func New(lastViolation int64) *Evaluator { return &Evaluator{lastViolation: lastViolation} }

// SetServices replaces the services that are evaluated. Each must come from this evaluator's NewService.
func (e *Evaluator) SetServices(services []*Service) {
	e.byID = make(map[config.ServiceID]*Service, len(services))
	e.byDispatcher = map[string][]*Service{}
	for _, s := range services {
		e.byID[s.levels.agreement.ServiceID] = s
		for _, name := range s.carriers() {
			e.byDispatcher[name] = append(e.byDispatcher[name], s)
		}
	}
}

// AddSamples evaluates samples in the order of their ends, into which it sorts them. Samples from several
// dispatchers that end at the same time are evaluated together.
func (e *Evaluator) AddSamples(samples []wire.Sample) {
	slices.SortStableFunc(samples, func(a, b wire.Sample) int { return a.End.Compare(b.End) })
	var due []*Service
	for i := range samples {
		sample := &samples[i]
		for _, s := range e.byDispatcher[sample.Dispatcher] {
			wasDue := s.isDue()
			s.addSample(sample)
			if !wasDue && s.isDue() {
				due = append(due, s)
			}
		}
		for j := range sample.Readings {
			if s := e.byID[sample.Readings[j].ServiceID]; s != nil {
				s.addReading(sample, &sample.Readings[j])
			}
		}
		if i+1 == len(samples) || samples[i+1].End.After(sample.End) {
			for _, s := range due {
				s.evaluate(sample.End)
			}
			due = due[:0]
		}
	}
}
