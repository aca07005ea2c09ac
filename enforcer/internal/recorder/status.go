package recorder

import (
	"cmp"
	"maps"
	"slices"

	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// statusRows is the number of violations, and of events, that a status lists.
const statusRows = 50

func (s *serviceState) status() admin.Service {
	c := s.compliance
	now := s.recorder.now
	var usage record.Usage
	if c.IsCurrent(now) {
		usage = c.RecentUsage()
	}
	level := c.Level()
	status := admin.Service{
		ServiceID:    s.ServiceID,
		Level:        level.Name,
		Cause:        c.LastChange().Cause,
		Switchable:   c.SwitchableLevels(now),
		Response:     usage.MeanResponse(),
		Availability: c.Availability(),
		Violating:    c.Violating(now),
		Maintenance:  compliance.InMaintenance(s.Agreement, now),
		Bandwidth: admin.Rates{
			Promised:  float64(level.Guarantee),
			Demanded:  c.PerSecond(usage.Wanted),
			Delivered: c.PerSecond(usage.Sent),
		},
		Throughput: admin.Rates{
			Promised:  s.Requests.Level(level.Name).Guarantee.PerSecond(),
			Demanded:  c.PerSecond(usage.Offered),
			Delivered: c.PerSecond(usage.Served),
		},
	}
	for _, a := range s.allowances {
		status.Allowances = append(status.Allowances, a.status())
	}
	if limit := s.throttle.Bandwidth; limit != nil {
		status.Bandwidth.Promised = min(status.Bandwidth.Promised, float64(*limit))
	}
	if limit := s.throttle.Throughput; limit != nil {
		status.Throughput.Promised = min(status.Throughput.Promised, limit.PerSecond())
	}
	return status
}

// Services returns the status of each service.
func (r *Recorder) Services() []admin.Service {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := make([]admin.Service, len(r.services))
	for i, s := range r.services {
		all[i] = s.status()
	}
	return all
}

// Status returns the farm's status, except for its dispatchers and pools, which the manager knows.
func (r *Recorder) Status() admin.Status {
	status := admin.Status{
		Started:    r.started,
		Services:   r.Services(),
		Alarms:     []string{},
		Violations: []admin.Violation{},
		Events:     []admin.Event{},
	}
	r.mu.Lock()
	status.Now = r.now
	status.Overrides = slices.AppendSeq([]record.Override{}, maps.Values(r.overrides))
	r.mu.Unlock()
	slices.SortFunc(status.Overrides, func(a, b record.Override) int { return cmp.Compare(a.String(), b.String()) })

	readErr := r.Ledger.Read(func(v ledger.View) { addLatestRecords(&status, v) })
	r.showSuspendedAsEnded(status.Violations)
	if err := cmp.Or(r.writer.failure.Get(), readErr); err != nil {
		status.Alarms = append(status.Alarms, "the ledger cannot be kept: "+err.Error())
	}
	return status
}

// showSuspendedAsEnded marks the violations that maintenance has suspended as not open.
func (r *Recorder) showSuspendedAsEnded(violations []admin.Violation) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range violations {
		v := &violations[i].Violation
		if s := r.byID[v.ServiceID]; s != nil && s.compliance.IsSuspended(v, r.now) {
			v.Open = false
		}
	}
}

// addLatestRecords adds the latest violations and events, and the length of the outbox, to a status.
func addLatestRecords(status *admin.Status, v ledger.View) {
	for _, violation := range v.LatestViolations(statusRows) {
		described := admin.Violation{Violation: violation, Description: violation.Describe()}
		status.Violations = append(status.Violations, described)
	}
	for _, o := range v.LatestOverrides(statusRows) {
		status.Events = append(status.Events, admin.Event{At: o.At, Description: o.Describe()})
	}
	for _, c := range v.LatestLevelChanges(statusRows) {
		status.Events = append(status.Events, admin.Event{At: c.At, Description: c.String() + ": " + c.Describe()})
	}
	slices.SortStableFunc(status.Events, func(a, b admin.Event) int { return b.At.Compare(a.At) })
	status.Events = status.Events[:min(len(status.Events), statusRows)]
	_, status.Outbox = v.Outbox(status.Now, 0)
}
