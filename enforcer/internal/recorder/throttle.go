package recorder

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/mail"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
)

// allowanceKinds lists the results of kindOf.
var allowanceKinds = [...]clause.Metered{clause.BytesBoth, clause.Requests}

// throttleNotice returns the key of the ledger's cursor that says when a service was throttled for a kind of
// allowance. The cursor is written together with the mail about it, so the customer is told once.
func throttleNotice(id config.ServiceID, kind clause.Metered) record.Subscription {
	if kind == clause.Requests {
		return record.Subscription{ServiceID: id, Report: config.Report{Type: "RequestAllowance"}}
	}
	return record.Subscription{ServiceID: id, Report: config.Report{Type: "TransferAllowance"}}
}

func (s *serviceState) restoreThrottleNotices(cursors map[record.Subscription]record.Cursor) {
	s.throttledAt = map[clause.Metered]time.Time{}
	for _, kind := range allowanceKinds {
		if at := cursors[throttleNotice(s.ServiceID, kind)].At; !at.IsZero() {
			s.throttledAt[kind] = at
		}
	}
}

// setThrottledAt records when the service was throttled for a kind of allowance. The zero time means that it is not.
func (s *serviceState) setThrottledAt(kind clause.Metered, at time.Time) {
	if at.IsZero() {
		delete(s.throttledAt, kind)
	} else {
		s.throttledAt[kind] = at
	}
	s.recorder.batch.Cursors[throttleNotice(s.ServiceID, kind)] = record.Cursor{At: at}
}

// updateThrottles throttles the services whose allowances are used up, and releases the others. It reports whether the
// dispatchers must be told of a change.
func (r *Recorder) updateThrottles() (changed bool) {
	for _, a := range r.allowances {
		a.isUsedUp = a.used >= a.Included && a.services[0].Term.Covers(r.now)
		if a.isUsedUp {
			a.announce()
		}
	}
	for _, s := range r.services {
		if s.updateThrottle() {
			changed = true
		}
	}
	return changed
}

// announce tells the customer that the allowance is used up, unless that has been done this month.
func (a *allowance) announce() {
	kind := kindOf(a.Allowance)
	first := a.services[0]
	isAnnounced := func(s *serviceState) bool { return !s.throttledAt[kind].Before(a.month.Start) }
	if !slices.ContainsFunc(a.services, isAnnounced) {
		first.sendToAll(customerRecipients(a.services), a.usedUpMessage())
	}
	for _, s := range a.services {
		if !isAnnounced(s) {
			s.log.Warn("allowance used up: throttled", "of", a.Of, "included", a.Included, "until", a.month.End)
			s.setThrottledAt(kind, s.recorder.now)
		}
	}
}

// updateThrottle sets the service's lower maximums from its allowances, and reports whether they have changed.
func (s *serviceState) updateThrottle() (changed bool) {
	var throttle wire.Throttle
	for _, a := range s.allowances {
		if a.isUsedUp {
			throttle.Bandwidth = cmp.Or(a.ThenBandwidth, throttle.Bandwidth)
			throttle.Throughput = cmp.Or(a.ThenThroughput, throttle.Throughput)
			throttle.Until = a.month.End.Unix()
		}
	}
	for kind := range s.throttledAt {
		throttles := func(a *allowance) bool { return a.isUsedUp && kindOf(a.Allowance) == kind }
		if !slices.ContainsFunc(s.allowances, throttles) {
			s.log.Info("throttle lifted")
			s.setThrottledAt(kind, time.Time{})
		}
	}
	changed = throttle != s.throttle
	s.throttle = throttle
	s.compliance.SetThrottle(throttle)
	return changed
}

// usedUpMessage words the notice that an allowance is used up.
func (a *allowance) usedUpMessage() mail.Message {
	first := a.services[0]
	subject := first.String()
	who := first.fullName()
	limited := "the service"
	if a.Pooled {
		subject = first.Contract
		who = fmt.Sprintf("the contract “%s”", first.Contract)
		limited = "each service that shares it"
	}
	name := allowanceName(a.Allowance)
	m := mail.Message{
		Subject: fmt.Sprintf("%s: this month's %s is used up", subject, name),
		Lead: fmt.Sprintf("On %s, %s used up this month's %s. As agreed, %s has a lower maximum "+
			"for the rest of the month, in place of a charge for further use.",
			first.formatTime(first.recorder.now), who, name, limited),
	}
	addRow(&m, "Included each month", admin.FormatUse(a.Of, a.Included))
	if a.Pooled {
		var names []string
		for _, s := range a.services {
			names = append(names, "“"+s.Service+"”")
		}
		addRow(&m, "Services", spelling.Join(names, "and"))
	}
	addRow(&m, "Maximum from now", lowerMaximum(a.Allowance))
	addRow(&m, "Until", first.formatTime(a.month.End))
	return m
}

func allowanceName(a clause.Allowance) string {
	if a.Of == clause.Requests {
		return "request allowance"
	}
	return "transfer allowance"
}

// lowerMaximum returns the maximum that follows an allowance, or "" if it has none.
func lowerMaximum(a clause.Allowance) string {
	switch {
	case a.ThenBandwidth != nil:
		return formatBandwidth(*a.ThenBandwidth)
	case a.ThenThroughput != nil:
		return formatThroughput(*a.ThenThroughput)
	}
	return ""
}

// status returns the allowance as one of its services shows it.
func (a *allowance) status() admin.Allowance {
	status := admin.Allowance{
		Of:        a.Of,
		Pooled:    a.Pooled,
		Included:  a.Included,
		Used:      a.used,
		Until:     a.month.End,
		Throttled: a.isUsedUp,
	}
	if a.ThenBandwidth != nil {
		status.Maximum = float64(*a.ThenBandwidth)
	} else {
		status.Maximum = a.ThenThroughput.PerSecond()
	}
	return status
}
