package recorder

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/enforcer/internal/mail"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// standardMessage words a Standard report: the service's usage since the last one.
func (s *serviceState) standardMessage(sub *subscription) mail.Message {
	now := s.recorder.now
	usage := s.totals.Plus(sub.Usage, -1)
	measured := s.versions.measured(s.recorder.runs, sub.At, now)
	perSecond := func(count int64) float64 {
		return admin.RoundToSignificant(float64(count) / max(measured.Seconds(), 1))
	}

	until := s.formatTime(now)
	m := mail.Message{
		Subject: "use until " + until,
		Lead:    fmt.Sprintf("This is the use of %s, from %s to %s.", s.fullName(), s.formatTime(sub.At), until),
	}
	addRow(&m, "Mean bandwidth", formatBandwidth(quantity.Bandwidth(perSecond(usage.Sent))))
	addRow(&m, "Data", quantity.Size(admin.RoundToSignificant(float64(usage.Sent))).String())
	rate := strconv.FormatFloat(perSecond(usage.Served), 'f', -1, 64)
	addRow(&m, "Requests served", fmt.Sprintf("%d, or %s a second", usage.Served, rate))
	addRow(&m, "Turned away",
		fmt.Sprintf("%d past the contract's limits, and %d for want of room", usage.Capped, usage.Refused))
	addRow(&m, "Failed", strconv.FormatInt(usage.Failed, 10))
	if usage.Served > 0 {
		addRow(&m, "Mean response", record.FormatValue(config.MeanResponse, usage.MeanResponse()))
		addRow(&m, "Mean service time", record.FormatValue(config.MeanResponse, usage.MeanServiceTime()))
	}
	addRow(&m, "Violations", byParty(s.totals.Provider-sub.Provider, s.totals.Customer-sub.Customer))
	// The samples of the last two seconds may still be on their way.
	if unmeasured := now.Sub(sub.At) - measured; unmeasured > 2*time.Second {
		addRow(&m, "Not measured", quantity.FormatDuration(unmeasured)+
			", while its dispatchers were down or out of reach. The means leave that out")
	}
	return m
}

// emergencyMessage words an Emergency report: the violations since the last one.
func (s *serviceState) emergencyMessage(sub *subscription) mail.Message {
	provider := s.totals.Provider - sub.Provider
	customer := s.totals.Customer - sub.Customer
	total := int(provider + customer)
	count := spelling.Count(total, "violation")
	verb := "have"
	if total == 1 {
		verb = "has"
	}
	since := ""
	if !sub.At.IsZero() {
		since = " since the last such report, on " + s.formatTime(sub.At)
	}

	lead := fmt.Sprintf("For %s, there %s been %s%s: %s.",
		s.fullName(), verb, count, since, byParty(provider, customer))
	m := mail.Message{Subject: count, Lead: lead}
	for _, v := range lastN(s.latestViolations, total) {
		length := "It goes on"
		if !v.Open || s.compliance.IsSuspended(v, s.recorder.now) {
			maintenance := compliance.MaintenanceWithin(s.Agreement, v.Start, v.End)
			length = "It lasted " + quantity.FormatDuration(v.End.Sub(v.Start)-maintenance)
		}
		description := fmt.Sprintf("The %s's, number %d: %s. %s.", v.Party, v.ID, v.Describe(), length)
		addRow(&m, s.formatTime(v.Start), description)
	}
	return m
}

// modificationMessage words a Modification report: a change of level, with the new level's terms.
func (s *serviceState) modificationMessage(previous, change record.LevelChange) mail.Message {
	m := mail.Message{
		Subject: change.Describe(),
		Lead:    fmt.Sprintf("On %s, %s was changed: %s.", s.formatTime(change.At), s.fullName(), change.Describe()),
	}
	if previous.Level != "" {
		addRow(&m, "Level before", previous.Level)
	}
	level := s.compliance.Level()
	if level.Name == "" {
		return m
	}
	addRow(&m, "Guaranteed bandwidth", formatBandwidth(level.Guarantee))
	if level.Maximum != nil {
		addRow(&m, "Maximum bandwidth", formatBandwidth(*level.Maximum))
	}
	requests := s.Requests.Level(level.Name)
	addRow(&m, "Guaranteed throughput", requests.Guarantee.String())
	if requests.Maximum != nil {
		addRow(&m, "Maximum throughput", requests.Maximum.String())
	}
	return m
}

func addRow(m *mail.Message, name, value string) { m.Rows = append(m.Rows, [2]string{name, value}) }

// formatTime formats a time in the contract's zone.
func (s *serviceState) formatTime(at time.Time) string {
	return s.Term.Zone.In(at).Format("Mon 2 Jan 2006 15:04:05 MST")
}

func (s *serviceState) fullName() string {
	return fmt.Sprintf("the service “%s” of the contract “%s”", s.Service, s.Contract)
}

func formatBandwidth(b quantity.Bandwidth) string { return b.Bits() + " (" + b.String() + ")" }

// formatThroughput returns a rate of requests with its unit, such as "50 requests/s".
func formatThroughput(t quantity.Throughput) string {
	count, period, _ := strings.Cut(t.String(), "/")
	if count == "1" {
		return "1 request/" + period
	}
	return count + " requests/" + period
}

// byParty says how many violations are each party's.
func byParty(provider, customer int64) string {
	if customer == 0 {
		return fmt.Sprintf("%d by the provider, and none by the customer", provider)
	}
	return fmt.Sprintf("%d by the provider, and %d by the customer, for load past what was agreed", provider, customer)
}
