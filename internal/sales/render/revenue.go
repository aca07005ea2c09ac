package render

import (
	"fmt"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// describeSurge returns the list items for a level's normal and surge terms.
func describeSurge(terms *model.Surge) []string {
	allowedLate := quantity.One - terms.Percentile
	return []string{
		fmt.Sprintf("The normal rate is %s. "+
			"For each request that is offered within it and not served, the Provider pays %s.",
			formatThroughput(terms.Normal), terms.Penalty),
		fmt.Sprintf("The surge rate is %s. "+
			"For each request that is served above the normal rate and within this one, the Customer pays %s.",
			formatThroughput(terms.Limit), terms.Reward),
		fmt.Sprintf("Those rates are taken over each %s. If fewer than %s of its requests are answered within %s, "+
			"then only those that are, and %s more, count as served.",
			formatDuration(terms.Interval), terms.Percentile.Percent(),
			formatDuration(terms.Within), allowedLate.Percent()),
	}
}

// addSessions adds the clause for a service that admits its users by the session.
func (s *Section) addSessions(terms *model.Sessions) {
	size := fmt.Sprintf("A session has up to %s, at %s. It is over after %s without one.",
		spelling.Count(terms.Requests, "request"), formatThroughput(terms.Rate), formatDuration(terms.Timeout))
	charge := fmt.Sprintf("The Customer pays %s for each session that is accepted.", terms.Charge)
	penalty := fmt.Sprintf("If a session's requests wait for a server for more than %s on average, "+
		"the Provider pays %s", formatDuration(terms.Wait), terms.Penalty)
	if terms.Proportional {
		penalty += " for each second by which that average is longer"
	}
	s.addClause("Users are admitted by the session. "+
		"The Provider may refuse a session at its first request, and serves every request of one that it accepts.",
		size, charge, penalty+".")
}

// addCredit adds the clause for a service's credits, if it has any. negotiated says that the contract has
// one price for all its services.
func (s *Section) addCredit(credit model.Credit, negotiated bool) {
	if credit.Each == 0 && credit.PerHour == 0 {
		return
	}
	text := fmt.Sprintf("For each time that the Provider breaks a promise with no penalty of its own, "+
		"the Customer is credited %s, and %s for each hour that this lasts. "+
		"A slow or failed answer is not the Provider's breach "+
		"if the service was then offered more than its guaranteed rate.", credit.Each, credit.PerHour)
	if credit.Limit != nil {
		price := "this service's price"
		if negotiated {
			price = "the price of all the services"
		}
		text += fmt.Sprintf(
			" These credits on one statement are at most %s of %s there.",
			credit.Limit.Percent(),
			price,
		)
	}
	s.addClause(text)
}
