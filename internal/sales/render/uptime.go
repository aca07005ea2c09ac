package render

import (
	"fmt"
	"time"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// addUptime adds the section for a service's promise of monthly uptime, if it has one.
func (a *Agreement) addUptime(contract *model.Contract, service *model.Service) {
	uptime := service.Uptime
	if uptime == nil {
		return
	}
	heading := "Uptime"
	if len(contract.Services) > 1 {
		heading += " of the " + nameService(service)
	}
	s := a.addSection(heading)
	s.addClause(describeCommitment(service))
	s.addClause("“Uptime” is the share of the billing month that is not downtime. " +
		"If this agreement is in force for only part of a month, uptime is taken over that part.")
	s.addDowntime(&uptime.Uptime)
	s.addExclusions(service)
	s.addClause("Downtime is taken from the Provider's measurements and logs. " +
		"Time that they do not cover earns no credit, and the monthly statement shows it as unmeasured.")
}

func describeCommitment(service *model.Service) string {
	uptime := service.Uptime
	target := uptime.Target.Percent()
	if uptime.Target < quantity.One {
		target += " or more"
	}
	text := fmt.Sprintf("The Provider shall keep the uptime of the %s at %s in each billing month.",
		nameService(service), target)
	allowed := uptime.AllowedIn30Days()
	// Maintenance that is left out of the month shortens it, so the example would be too long.
	if allowed < time.Second || uptime.ExcludeMaintenance && len(service.Maintenance) > 0 {
		return text
	}
	example := spellOut(allowed)
	if allowed%time.Second != 0 {
		example = "about " + example
	}
	return text + " In a month of 30 days, that allows " + example + " of downtime."
}

// addDowntime adds the clause that defines downtime.
func (s *Section) addDowntime(uptime *clause.Uptime) {
	const (
		down    = "the service cannot be reached, or none of the Provider's servers can answer for it"
		failure = " A request fails if it gets a server's error or no answer, " +
			"or if the Provider has no capacity for it. " +
			"A request that is refused for being past a limit of this agreement does not fail."
	)
	switch uptime.Measure {
	case clause.ByErrorRate:
		s.addClause(fmt.Sprintf("“Downtime” is measured in consecutive intervals of %s. "+
			"Each interval is downtime by the share of its requests that fail, "+
			"and an interval with no requests has none. "+
			"An “outage” is a period in which %s. It is downtime in full, with or without requests.",
			formatDuration(uptime.Interval.Duration()), down) + failure)
	case clause.ByBadMinutes:
		enough := "any requests"
		if uptime.MinimumRequests > 1 {
			enough = "at least " + quote.DescribeUse(clause.Requests, uptime.MinimumRequests)
		}
		s.addClause(fmt.Sprintf("“Downtime” is each minute of the clock that has %s, of which more than %s fail. "+
			"With or without requests, so is any time in which %s. An unbroken period of downtime is an “outage”.",
			enough, uptime.ErrorShare.Percent(), down) + failure)
	default:
		s.addClause("“Downtime” is the time in which " + down + ". An unbroken period of downtime is an “outage”.")
	}
}

// addExclusions adds a clause for each kind of time that is not downtime.
func (s *Section) addExclusions(service *model.Service) {
	uptime := service.Uptime
	switch {
	case len(service.Maintenance) == 0:
	case uptime.ExcludeMaintenance:
		s.addClause("Time in a maintenance window is left out of both the downtime and the month.")
	default:
		s.addClause("Time in a maintenance window is not downtime. It remains part of the month, and counts as up.")
	}
	if uptime.ShortestOutage == 0 {
		return
	}
	elsewhere := "in another month"
	if len(service.Maintenance) > 0 {
		elsewhere = "in a maintenance window or in another month"
	}
	s.addClause(fmt.Sprintf("An outage of less than %s does not count. "+
		"An outage is judged by its whole length, with any part that lies %s.",
		formatDuration(uptime.ShortestOutage.Duration()), elsewhere))
}
