package recorder

import (
	"slices"
	"strings"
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

// restoreSubscriptions sets up those of the service's reports that the ledger has a cursor for.
func (s *serviceState) restoreSubscriptions(cursors map[record.Subscription]record.Cursor) {
	for _, report := range s.Reported.Reports {
		if cursor, known := cursors[record.Subscription{ServiceID: s.ServiceID, Report: report}]; known {
			s.subscriptions = append(s.subscriptions, &subscription{Report: report, Cursor: cursor})
		}
	}
}

// resubscribe sets up the reports of the present terms. A report that the service already had goes on from its cursor,
// even if its interval has changed.
func (s *serviceState) resubscribe() {
	previous := s.subscriptions
	s.subscriptions = nil
	for _, report := range s.Reported.Reports {
		isSame := func(sub *subscription) bool { return sub.Report == report }
		isSimilar := func(sub *subscription) bool {
			return sub.Type == report.Type && sub.Recipient == report.Recipient
		}
		if slices.ContainsFunc(s.subscriptions, isSame) {
			continue
		}
		if i := slices.IndexFunc(previous, isSame); i >= 0 {
			s.subscriptions = append(s.subscriptions, previous[i])
			continue
		}
		sub := &subscription{Report: report, Cursor: record.Cursor{Totals: s.totals}}
		if i := slices.IndexFunc(previous, isSimilar); i >= 0 {
			sub.Cursor = previous[i].Cursor
		} else if report.Type == config.Standard {
			sub.At = s.recorder.now
		}
		s.subscriptions = append(s.subscriptions, sub)
		s.saveCursor(sub)
	}
}

func (s *serviceState) moveCursor(sub *subscription, to time.Time) {
	sub.Cursor = record.Cursor{At: to, Totals: s.totals}
	s.saveCursor(sub)
}

func (s *serviceState) saveCursor(sub *subscription) {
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
	s.sendToAll([]string{sub.Recipient}, message)
}

// sendToAll adds a mail for each recipient to the next write.
func (s *serviceState) sendToAll(recipients []string, message mail.Message) {
	if len(recipients) == 0 {
		s.log.Error("the customer cannot be told, because the contract has no mail address", "subject", message.Subject)
	}
	message.Customer = s.Reported.Customer
	message.Provider = s.Reported.Provider
	for _, recipient := range recipients {
		rendered := message.Render(s.Reported.Sender, recipient, s.Term.Zone.In(s.recorder.now))
		s.recorder.batch.Mail = append(s.recorder.batch.Mail, rendered)
	}
}

// customerRecipients returns who is told of a change to some services of one contract, whether or not they subscribe
// to any report: the customer's first contact, and each recipient of a Modification report.
func customerRecipients(services []*serviceState) (all []string) {
	add := func(address string) {
		if address != "" &&
			!slices.ContainsFunc(all, func(other string) bool { return strings.EqualFold(other, address) }) {
			all = append(all, address)
		}
	}
	for _, s := range services {
		add(s.customerMail)
		for _, report := range s.Reported.Reports {
			if report.Type == config.Modification {
				add(report.Recipient)
			}
		}
	}
	return all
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
