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

// addService adds the section for one service. zone is the contract's time zone.
func (a *Agreement) addService(service *model.Service, zone calendar.Zone) {
	s := a.addSection(fmt.Sprintf("The %s “%s”", kindNames[service.Kind], service.Name.Value))
	s.addClause(fmt.Sprintf("%s. Its priority number is %d.", describeHosting(service), service.Priority))
	if service.Kind == model.Backup {
		s.addClause(fmt.Sprintf("A backup is made %s. The number of backups that are kept is %d.",
			formatFrequency(service.Frequency), service.Depth))
	}
	if service.Benchmark.Given() {
		s.addClause(fmt.Sprintf("One request counts as %s by the benchmark %s, whose own requests count as 100.",
			service.Weight, service.Benchmark.Value))
	}
	s.addLevels(service, zone)
	s.addScheduleRules(service.Schedule)
	s.addClasses(service.Classes)
	if service.Sessions != nil {
		s.addSessions(service.Sessions)
	}
	s.addCredit(service.Credit)
	if len(service.Reports) > 0 {
		s.addClause("The Provider sends these reports by mail:", describeReports(service.Reports)...)
	}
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
