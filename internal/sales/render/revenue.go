package render

import (
	"fmt"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

func surge(t *model.Surge) []string {
	return []string{
		fmt.Sprintf("The normal rate is %s. For each request that is offered within it and not served, the Provider pays %s.", requests(t.Normal), t.Penalty),
		fmt.Sprintf("The surge rate is %s. For each request that is served above the normal rate and within this one, the Customer pays %s.", requests(t.Limit), t.Reward),
		fmt.Sprintf("Those rates are taken over each %s. If fewer than %s of its requests are answered within %s, then only those that are, "+
			"and %s more, count as served.", length(t.Interval), t.Percentile.Percent(), length(t.Within), (quantity.One - t.Percentile).Percent()),
	}
}

func sessions(s *Section, t *model.Sessions) {
	penalty := fmt.Sprintf("the Provider pays %s.", t.Penalty)
	if t.Proportional {
		penalty = fmt.Sprintf("the Provider pays %s for each second by which that average is longer.", t.Penalty)
	}
	s.say("Users are admitted by the session. The Provider may refuse a session at its first request, and serves every request of one that it accepts.",
		fmt.Sprintf("A session has up to %s, at %s. It is over after %s without one.", spelling.Count(t.Requests, "request"), requests(t.Rate), length(t.Timeout)),
		fmt.Sprintf("The Customer pays %s for each session that is accepted.", t.Charge),
		fmt.Sprintf("If a session's requests wait for a server for more than %s on average, %s", length(t.Wait), penalty))
}

func credit(s *Section, c model.Credit) {
	if c.Each == 0 && c.PerHour == 0 {
		return
	}
	text := fmt.Sprintf("For each time that the Provider breaks a promise with no penalty of its own, the Customer is credited %s, and %s for each hour that this lasts. "+
		"A slow or failed answer is not the Provider's breach if the service was then offered more than its guaranteed rate.", c.Each, c.PerHour)
	if c.Limit != nil {
		text += " The credits of one statement are at most " + c.Limit.Percent() + " of this service's price there."
	}
	s.say(text)
}
