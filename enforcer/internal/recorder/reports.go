package recorder

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/mail"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// reporting is a ward's. A report is made in the same write as its cursor, so it is made once.
type reporting struct {
	subscriptions []*subscription
	// latest has its last few violations.
	latest []*record.Violation
}

// mostListed is how many violations a report lists.
const mostListed = 10

type subscription struct {
	config.Report
	record.Cursor
}

func (w *ward) resumeReports(cursors map[record.Subscription]record.Cursor) {
	for _, report := range w.Reported.Reports {
		if slices.ContainsFunc(w.subscriptions, func(sub *subscription) bool { return sub.Report == report }) {
			continue
		}
		cursor, known := cursors[record.Subscription{ServiceID: w.ServiceID, Report: report}]
		sub := &subscription{report, cursor}
		w.subscriptions = append(w.subscriptions, sub)
		if !known && report.Type == config.Standard {
			w.advance(sub, w.steward.now)
		} else if !known {
			w.advance(sub, time.Time{})
		}
	}
}

func (w *ward) advance(sub *subscription, to time.Time) {
	sub.Cursor = record.Cursor{At: to, Totals: w.totals}
	w.steward.batch.Cursors[record.Subscription{ServiceID: w.ServiceID, Report: sub.Report}] = sub.Cursor
}

// nextReport keeps whole days to midnights, and shorter intervals to their multiples from midnight.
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
	return slices.MinFunc([]time.Time{midnight.Add(after.Sub(midnight).Truncate(interval) + interval), date.Add(0, 1).Start(zone)}, time.Time.Compare)
}

func (w *ward) report() {
	now := w.steward.now
	// A new manager gives the samples that have waited for it a moment to come.
	awaited := len(w.Dispatchers) > 0 && !w.current() && now.Sub(w.steward.started) < time.Minute
	for _, sub := range w.subscriptions {
		interval := time.Duration(sub.Interval)
		switch {
		case w.owesEmergency(sub) && now.Sub(sub.At) >= interval:
			w.send(sub, w.emergency(sub))
		case sub.Type != config.Standard, awaited:
			continue
		case !w.Term.Covers(sub.At) && w.Term.Covers(now):
			// Its first interval starts with the contract.
		case w.Term.Covers(sub.At) && (w.Term.Ended(now) || !now.Before(nextReport(sub.At, interval, w.Term.Zone))):
			w.send(sub, w.standard(sub))
		default:
			continue
		}
		w.advance(sub, now)
	}
}

func (w *ward) send(sub *subscription, letter mail.Message) {
	letter.Subject = w.String() + ": " + letter.Subject
	letter.Customer = w.Reported.Customer
	letter.Provider = w.Reported.Provider
	w.steward.batch.Mail = append(w.steward.batch.Mail, letter.Render(w.Reported.Sender, sub.Recipient, w.Term.Zone.In(w.steward.now)))
}

func (w *ward) when(at time.Time) string {
	return w.Term.Zone.In(at).Format("Mon 2 Jan 2006 15:04:05 MST")
}

func (w *ward) named() string {
	return fmt.Sprintf("the service “%s” of the contract “%s”", w.Service, w.Contract)
}

func bandwidth(b quantity.Bandwidth) string { return b.Bits() + " (" + b.String() + ")" }

func (w *ward) standard(sub *subscription) mail.Message {
	now := w.steward.now
	u := w.totals.Plus(sub.Usage, -1)
	length := now.Sub(sub.At)
	measured := w.steward.past.Runs.Measured(w.Dispatchers, sub.At, now)
	seconds := math.Max(measured.Seconds(), 1)
	rows := [][2]string{
		{"Mean bandwidth", bandwidth(quantity.Bandwidth(admin.RoundToSignificant(float64(u.Sent) / seconds)))},
		{"Data", quantity.Size(admin.RoundToSignificant(float64(u.Sent))).String()},
		{"Requests served", fmt.Sprintf("%d, or %s a second", u.Served, strconv.FormatFloat(admin.RoundToSignificant(float64(u.Served)/seconds), 'f', -1, 64))},
		{"Turned away", fmt.Sprintf("%d past the contract's limits, and %d for want of room", u.Capped, u.Refused)},
		{"Failed", fmt.Sprint(u.Failed)},
	}
	if u.Served > 0 {
		rows = append(rows, [2]string{"Mean response", record.FormatValue(config.MeanResponse, each(u.Response, u))}, [2]string{"Mean service time", record.FormatValue(config.MeanResponse, each(u.Service, u))})
	}
	rows = append(rows, [2]string{"Violations", whose(w.totals.Provider-sub.Provider, w.totals.Customer-sub.Customer)})
	if length-measured > 2*time.Second { // the last samples may be on their way
		rows = append(rows, [2]string{"Not measured", quantity.FormatDuration(length-measured) + ", while its dispatchers were down or out of reach. The means leave that out"})
	}
	return mail.Message{Subject: "use until " + w.when(now), Lead: fmt.Sprintf("This is the use of %s, from %s to %s.", w.named(), w.when(sub.At), w.when(now)), Rows: rows}
}

func whose(provider, customer int64) string {
	if customer == 0 {
		return fmt.Sprintf("%d by the provider, and none by the customer", provider)
	}
	return fmt.Sprintf("%d by the provider, and %d by the customer, for load past what was agreed", provider, customer)
}

func (w *ward) noteViolation(v *record.Violation) {
	w.latest = append(w.latest[max(len(w.latest)-mostListed+1, 0):], v)
	if v.Party == record.Provider {
		w.totals.Provider++
	} else {
		w.totals.Customer++
	}
}

func (w *ward) emergency(sub *subscription) mail.Message {
	provider := w.totals.Provider - sub.Provider
	customer := w.totals.Customer - sub.Customer
	since := ""
	if !sub.At.IsZero() {
		since = " since the last such report, on " + w.when(sub.At)
	}
	count := spelling.Count(int(provider+customer), "violation")
	letter := mail.Message{Subject: count, Lead: fmt.Sprintf("For %s, there %s been %s%s: %s.",
		w.named(), map[bool]string{true: "has", false: "have"}[provider+customer == 1], count, since, whose(provider, customer))}
	for _, v := range w.latest[max(len(w.latest)-int(provider+customer), 0):] {
		lasting := "It goes on"
		if !v.Open {
			lasting = "It lasted " + quantity.FormatDuration(v.End.Sub(v.Start))
		}
		letter.Rows = append(letter.Rows, [2]string{w.when(v.Start), fmt.Sprintf("The %s's, number %d: %s. %s.", v.Party, v.ID, v.Describe(), lasting)})
	}
	return letter
}

func (w *ward) noteChange(before record.LevelChange) {
	letter := mail.Message{Subject: w.change.Describe(), Lead: fmt.Sprintf("On %s, %s was changed: %s.", w.when(w.change.At), w.named(), w.change.Describe())}
	add := func(name, value string) { letter.Rows = append(letter.Rows, [2]string{name, value}) }
	if before.Level != "" {
		add("Level before", before.Level)
	}
	if requests := w.Requests.Level(w.level.Name); w.level.Name != "" {
		add("Guaranteed bandwidth", bandwidth(w.level.Guarantee))
		if w.level.Maximum != nil {
			add("Maximum bandwidth", bandwidth(*w.level.Maximum))
		}
		add("Guaranteed throughput", requests.Guarantee.String())
		if requests.Maximum != nil {
			add("Maximum throughput", requests.Maximum.String())
		}
	}
	for _, sub := range w.subscriptions {
		if sub.Type == config.Modification {
			w.send(sub, letter)
		}
	}
}

// recallViolations finds those that an Emergency report is still to list.
func (w *ward) recallViolations(v ledger.View) {
	if !slices.ContainsFunc(w.subscriptions, w.owesEmergency) {
		return
	}
	for _, violation := range slices.Backward(v.LatestViolationsOf(w.ServiceID, mostListed)) {
		if open := w.open[violation.Objective]; open != nil && open.ID == violation.ID {
			w.latest = append(w.latest, open)
		} else {
			w.latest = append(w.latest, &violation)
		}
	}
}

func (w *ward) owesEmergency(sub *subscription) bool {
	return sub.Type == config.Emergency && w.totals.Provider+w.totals.Customer > sub.Provider+sub.Customer
}
