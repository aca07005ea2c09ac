package simulate

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

// service is one service in one run. It is the service's compliance.Observer.
type service struct {
	*config.Agreement
	sim        *simulation
	pool       *pool
	instances  []instance
	quota      request.Quota
	generators []*generator
	compliance *compliance.Service
	// switched is the level that the dispatchers have been told to switch to, or "".
	switched string

	measurements
}

// instance is a service on one dispatcher.
type instance struct {
	*request.Service
	// dispatcher is an index into the deployment's dispatchers.
	dispatcher int
	queues     *request.Pool
}

func newService(sim *simulation, agreement *config.Agreement, p *pool) *service {
	s := &service{Agreement: agreement, sim: sim, pool: p}
	s.responses = make([]histogram, len(agreement.Requests.Classes)+1)
	s.compliance = sim.evaluator.NewService(agreement, 0, compliance.History{}, s)
	return s
}

// addInstance puts the service on a dispatcher. index is the service's place in that dispatcher's files.
func (s *service) addInstance(d *config.Deployment, dispatcher, index int) {
	name := d.Dispatchers[dispatcher].Name
	setup := request.ServiceSetup{
		Config:    &d.Dispatchers[dispatcher].Services[index],
		Admission: &d.Admissions[dispatcher],
		Terms:     &d.Admissions[dispatcher].Services[index],
		Quota:     &s.quota,
	}
	if len(s.instances) > 0 {
		setup.SurgeMeter = s.instances[0].Meter
	}
	even := 1 / float64(setup.Config.SharedBy)
	s.quota.SetFractions(name, request.Fractions{Maximum: even, Load: even}, setup.Config.SharedBy)
	queues := s.pool.onDispatcher(name)
	added := queues.AddService(setup, s.sim.now)
	s.instances = append(s.instances, instance{Service: added, dispatcher: dispatcher, queues: queues})
}

func (s *service) hasConstraints() bool {
	return slices.ContainsFunc(s.Levels, func(l config.Level) bool { return len(l.Constraints) > 0 })
}

// updateLevel puts the level that the evaluator chooses in force. Dispatchers follow the calendar by themselves, but
// learn of a switch only when a live manager would have evaluated the second.
func (s *service) updateLevel() {
	sim := s.sim
	if !s.compliance.UpdateLevel(sim.now) {
		return
	}
	change := s.compliance.LastChange()
	s.levelChanges = append(s.levelChanges, change)
	s.updateInstances()
	if change.Switched() != s.switched {
		sim.after(wire.EvaluationLag, &timer{fire: func() {
			sim.advanceMeters()
			s.switched = change.Switched()
			s.updateInstances()
		}})
	}
}

func (s *service) updateInstances() {
	for _, instance := range s.instances {
		instance.UpdateLevel(s.sim.now, s.switched, wire.Throttle{})
	}
}

// ViolationStarted keeps a violation for the result.
func (s *service) ViolationStarted(v *record.Violation) { s.violations = append(s.violations, v) }

// ViolationChanged follows each class's longest outage in the measured time, whether or not it passes its limit.
func (s *service) ViolationChanged(v *record.Violation) {
	if v.Kind == config.Outage && s.longestOutages != nil {
		s.longestOutages[v.Class] = max(s.longestOutages[v.Class], v.Worst)
	}
}

// UptimeLost is never called, because simulated dispatchers never stop.
func (*service) UptimeLost(time.Time, config.Objective, record.Score) {}
