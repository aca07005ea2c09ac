package recorder

import (
	"cmp"
	"maps"
	"slices"

	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

func (w *ward) status() admin.Service {
	var u record.Usage
	if w.current() {
		u = w.recent.sum
	}
	status := admin.Service{
		ServiceID: w.ServiceID, Level: w.level.Name, Cause: w.change.Cause, Switchable: w.switchable(), Response: each(u.Response, u), Availability: w.availability(),
		Bandwidth:  admin.Rates{Promised: float64(w.level.Guarantee), Demanded: w.rate(u.Wanted), Delivered: w.rate(u.Sent)},
		Throughput: admin.Rates{Promised: w.Requests.Level(w.level.Name).Guarantee.PerSecond(), Demanded: w.rate(u.Offered), Delivered: w.rate(u.Served)},
	}
	for _, v := range w.open {
		if v.Party != record.Nobody {
			status.Violating++
		}
	}
	return status
}

// Services says how each stands.
func (s *Recorder) Services() []admin.Service {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := make([]admin.Service, len(s.wards))
	for i, w := range s.wards {
		all[i] = w.status()
	}
	return all
}

// Status gives all but the dispatchers and the pools.
func (s *Recorder) Status() admin.Status {
	const latest = 50
	status := admin.Status{Started: s.started, Services: s.Services(), Alarms: []string{}, Violations: []admin.Violation{}, Events: []admin.Event{}}
	s.mu.Lock()
	status.Now = s.now
	status.Overrides = append([]record.Override{}, slices.SortedFunc(maps.Values(s.overrides), func(a, b record.Override) int { return cmp.Compare(a.String(), b.String()) })...)
	s.mu.Unlock()
	err := s.Ledger.Read(func(v ledger.View) {
		for _, violation := range v.LatestViolations(latest) {
			status.Violations = append(status.Violations, admin.Violation{Violation: violation, Words: violation.Describe()})
		}
		for _, o := range v.LatestOverrides(latest) {
			status.Events = append(status.Events, admin.Event{At: o.At, Words: o.Describe()})
		}
		for _, c := range v.LatestChanges(latest) {
			status.Events = append(status.Events, admin.Event{At: c.At, Words: c.String() + ": " + c.Describe()})
		}
		_, status.Outbox = v.Outbox(status.Now, 0)
	})
	slices.SortStableFunc(status.Events, func(a, b admin.Event) int { return b.At.Compare(a.At) })
	status.Events = status.Events[:min(len(status.Events), latest)]
	if cmp.Or(s.Failure(), err) != nil {
		status.Alarms = append(status.Alarms, "the ledger cannot be kept: "+cmp.Or(s.Failure(), err).Error())
	}
	return status
}
