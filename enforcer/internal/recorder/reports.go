package recorder

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/mail"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// maxListed is the most violations that a report lists, and the most names that an error suggests.
const maxListed = 10

// subscription is one of a service's reports, with the time and the totals at which it was last made. A report is
// written to the ledger together with its cursor, so it is made exactly once.
type subscription struct {
	config.Report
	record.Cursor
}

// subscribe sets up the service's reports. Those that have been made before continue from their cursors.
func (s *serviceState) subscribe(cursors map[record.Subscription]record.Cursor) {
	for _, report := range s.Reported.Reports {
		if slices.ContainsFunc(s.subscriptions, func(sub *subscription) bool { return sub.Report == report }) {
			continue
		}
		cursor, known := cursors[record.Subscription{ServiceID: s.ServiceID, Report: report}]
		sub := &subscription{Report: report, Cursor: cursor}
		s.subscriptions = append(s.subscriptions, sub)
		if known {
			continue
		}
		if report.Type == config.Standard {
			s.moveCursor(sub, s.recorder.now)
		} else {
			s.moveCursor(sub, time.Time{})
		}
	}
}

func (s *serviceState) moveCursor(sub *subscription, to time.Time) {
	sub.Cursor = record.Cursor{At: to, Totals: s.totals}
	s.recorder.batch.Cursors[record.Subscription{ServiceID: s.ServiceID, Report: sub.Report}] = sub.Cursor
}

// nextReport returns when a Standard report is next due. Whole days end at midnight, and intervals shorter than a
// day at their multiples from midnight.
func nextReport(after time.Time, interval time.Duration, zone calendar.Zone) time.Time {
	const day = 24 * time.Hour
	date := calendar.DateOf(after, zone)
	if interval%day == 0 {
		return date.Add(0, int(interval/day)).Start(zone)
	}
	if interval > day {
		return after.Add(interval)
	}
	midnight := date.Start(zone)
	next := midnight.Add(after.Sub(midnight).Truncate(interval) + interval)
	if nextMidnight := date.Add(0, 1).Start(zone); nextMidnight.Before(next) {
		return nextMidnight
	}
	return next
}

// sendDueReports makes the Standard and Emergency reports that are due.
func (s *serviceState) sendDueReports() {
	now := s.recorder.now
	for _, sub := range s.subscriptions {
		if s.hasUnreportedViolations(sub) && now.Sub(sub.At) >= time.Duration(sub.Interval) {
			s.send(sub, s.emergencyMessage(sub))
			s.moveCursor(sub, now)
		} else if sub.Type == config.Standard && !s.awaitsSamples() {
			s.sendStandardIfDue(sub)
		}
	}
}

// awaitsSamples reports whether a manager that has just started should wait for the samples that dispatchers have
// spooled meanwhile.
func (s *serviceState) awaitsSamples() bool {
	r := s.recorder
	return len(s.Dispatchers) > 0 && !s.compliance.IsCurrent(r.now) && r.now.Sub(r.started) < time.Minute
}

func (s *serviceState) sendStandardIfDue(sub *subscription) {
	now := s.recorder.now
	if !s.Term.Covers(sub.At) {
		// The first interval starts with the contract.
		if s.Term.Covers(now) {
			s.moveCursor(sub, now)
		}
		return
	}
	if s.Term.Ended(now) || !now.Before(nextReport(sub.At, time.Duration(sub.Interval), s.Term.Zone)) {
		s.send(sub, s.standardMessage(sub))
		s.moveCursor(sub, now)
	}
}

func (s *serviceState) sendModificationReports(previous, change record.LevelChange) {
	for _, sub := range s.subscriptions {
		if sub.Type == config.Modification {
			s.send(sub, s.modificationMessage(previous, change))
		}
	}
}

// send adds a report to the next write, which puts it in the outbox.
func (s *serviceState) send(sub *subscription, message mail.Message) {
	message.Subject = s.String() + ": " + message.Subject
	message.Customer = s.Reported.Customer
	message.Provider = s.Reported.Provider
	rendered := message.Render(s.Reported.Sender, sub.Recipient, s.Term.Zone.In(s.recorder.now))
	s.recorder.batch.Mail = append(s.recorder.batch.Mail, rendered)
}

// hasUnreportedViolations reports whether sub is an Emergency report with violations that it has not listed yet.
func (s *serviceState) hasUnreportedViolations(sub *subscription) bool {
	return sub.Type == config.Emergency && s.totals.Provider+s.totals.Customer > sub.Provider+sub.Customer
}

// restoreLatestViolations reads from the ledger the violations that an Emergency report has still to list.
func (s *serviceState) restoreLatestViolations(v ledger.View) {
	if !slices.ContainsFunc(s.subscriptions, s.hasUnreportedViolations) {
		return
	}
	for _, stored := range slices.Backward(v.LatestViolationsOf(s.ServiceID, maxListed)) {
		if open := s.compliance.OpenViolation(stored.Objective); open != nil && open.ID == stored.ID {
			s.latestViolations = append(s.latestViolations, open)
		} else {
			s.latestViolations = append(s.latestViolations, &stored)
		}
	}
}
