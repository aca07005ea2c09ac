package render

import (
	"fmt"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

var kindNames = map[model.Kind]string{
	model.HTTP:   "web site",
	model.FTP:    "FTP site",
	model.Audio:  "media source",
	model.Backup: "backup",
}

// addService adds the section for one service.
func (a *Agreement) addService(contract *model.Contract, service *model.Service) {
	zone := contract.Term.Zone
	s := a.addSection("The " + nameService(service))
	hosting := describeHosting(service) + "."
	if showsPriority(service) {
		hosting += fmt.Sprintf(" Its priority number is %d.", service.Priority)
	}
	s.addClause(hosting)
	if service.Kind == model.Backup {
		s.addClause(fmt.Sprintf("A backup is made %s. The number of backups that are kept is %d.",
			formatFrequency(service.Frequency), service.Depth))
	}
	if service.Benchmark.Given() {
		s.addClause(fmt.Sprintf("One request counts as %s by the benchmark %s, whose own requests count as 100.",
			service.Weight, service.Benchmark.Value))
	}
	if hasLevelTerms(service) {
		s.addLevels(service, zone)
		s.addScheduleRules(service.Schedule)
	}
	s.addClasses(service.Classes)
	if service.Sessions != nil {
		s.addSessions(service.Sessions)
	}
	s.addCredit(service.Credit, contract.Price.Monthly != nil)
	s.addMaintenance(service.Maintenance, zone)
	if len(service.Reports) > 0 {
		s.addClause("The Provider sends these reports by mail:", describeReports(service.Reports)...)
	}
}

// nameService returns the words that follow "the", like "web site “shop”".
func nameService(service *model.Service) string {
	return kindNames[service.Kind] + " " + inQuotes(service.Name.Value)
}

// hasLevelTerms reports whether a service's levels say anything. A single level that is always in force, and promises
// nothing, is there only because every service needs a level.
func hasLevelTerms(service *model.Service) bool {
	return len(service.Levels) != 1 || service.Schedule[0].Trigger != calendar.ByDefault ||
		describePromises(&service.Levels[0], service.Kind) != nil
}

// showsPriority reports whether a service's priority is worth stating: it is not for a service that has no level terms
// and the default priority.
func showsPriority(service *model.Service) bool {
	const defaultPriority = 100
	return hasLevelTerms(service) || service.Priority != defaultPriority
}

// addMaintenance adds the clauses for a service's maintenance windows, if it has any.
func (s *Section) addMaintenance(windows []model.Maintenance, zone calendar.Zone) {
	var times []string
	for _, w := range windows {
		days := formatDays(w.Days)
		switch {
		case !w.StartDate.IsZero():
			days = "on " + formatDate(w.StartDate)
		case w.Days != calendar.EveryDay:
			days = "every week " + days
		}
		times = append(times, days+describeHours(w.Window, zone))
	}
	switch len(times) {
	case 0:
		return
	case 1:
		s.addClause("The Provider may carry out maintenance " + times[0] + " (the “maintenance window”).")
	default:
		s.addClause("The Provider may carry out maintenance at these times (each a “maintenance window”):", times...)
	}
	s.addClause("In a maintenance window, all the Provider's promises for this service are suspended. " +
		"No breach, credit or penalty arises in it, and the service is charged for as at other times.")
}

// describeHosting returns a sentence, with no full stop, on where and how a service is hosted.
func describeHosting(service *model.Service) string {
	text := "The Provider hosts this " + kindNames[service.Kind]
	listen := service.Address.Value
	if listen.Addr().IsUnspecified() {
		text += fmt.Sprintf(" at port %d of all its addresses", listen.Port())
	} else if service.Address.Given() {
		text += fmt.Sprintf(" at the address %s, port %d", listen.Addr(), listen.Port())
	}
	if len(service.Hosts) > 0 {
		text += ", for " + spelling.Join(model.Values(service.Hosts), "and")
	}
	if service.TLS {
		text += ", encrypted with TLS"
	}
	if ports := address.PortRange(service.PassivePorts); ports.First > 0 {
		text += ", with the data ports " + ports.String()
	}
	if service.Grade.Given() {
		text += ", starting from its grade " + service.Grade.Value
	}
	return text
}

// describeReports returns a list item for each report.
func describeReports(reports []model.Report) []string {
	var items []string
	for _, r := range reports {
		var subject string
		switch r.Kind {
		case model.Emergency:
			subject = "when a promise is broken, and at most once " + formatFrequency(r.Interval)
		case model.Modification:
			subject = "whenever another level takes over"
		default:
			subject = "the average use, " + formatFrequency(r.Interval)
		}
		items = append(items, fmt.Sprintf("To %s, %s.", r.Recipient, subject))
	}
	return items
}
