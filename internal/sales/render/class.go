package render

import (
	"fmt"
	"strings"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// addClasses adds clauses for a service's request classes, with their objectives and user types.
func (s *Section) addClasses(classes []model.Class) {
	if len(classes) == 0 {
		return
	}
	for _, class := range classes {
		var matches []string
		for _, match := range class.Matches {
			matches = append(matches, describeMatch(match))
		}
		text := fmt.Sprintf("The request class “%s” has the priority number %d, and takes every request",
			class.Name.Value, class.Priority)
		text = joinNonEmpty(" ", text, strings.Join(matches, ", or ")) + "."
		objectives := describeObjectives(class)
		if objectives != nil {
			text += " Over any " + formatDuration(class.RunningInterval) + ":"
		}
		s.addClause(text, objectives...)
		for _, userType := range class.UserTypes {
			s.addClause(fmt.Sprintf("In that class, the users “%s” are known by the header “%s”, "+
				"and have the priority number %d, where others have 100.",
				userType.Name.Value, userType.Header, userType.Priority))
		}
	}
	s.addClause("A request is in the first class that takes it. In a path or a header, * stands for anything.")
}

func describeMatch(m model.Match) string {
	return joinNonEmpty(" and ",
		withLabel("with the method", m.Method),
		withLabel("to the host", m.Host),
		withLabel("for the path", inQuotes(m.Path)),
		withLabel("with the header", inQuotes(m.Header)),
		withLabel("with the SOAP action", inQuotes(m.SOAPAction)),
	)
}

// describeObjectives returns a list item for each of a class's objectives.
func describeObjectives(class model.Class) []string {
	var items []string
	if class.Response.Within.Given() {
		items = append(items, describeResponseObjective(class))
	}
	if class.Reliability.Given() {
		items = append(items, fmt.Sprintf("At least %s of requests get an answer other than a server's error.",
			class.Reliability.Value.Percent()))
	}
	if class.Uptime.Given() {
		items = append(items, fmt.Sprintf("Some server can take its requests for at least %s of the time.",
			class.Uptime.Value.Percent()))
	}
	if class.LongestOutage > 0 {
		items = append(items, fmt.Sprintf("No time in which no server can take its requests is longer than %s.",
			formatDuration(class.LongestOutage)))
	}
	return items
}

func describeResponseObjective(class model.Class) string {
	r := class.Response
	text := "Requests are answered within " + formatDuration(r.Within.Value) + " on average"
	if r.Percentile > 0 {
		text = r.Percentile.Percent() + " of requests are answered within " + formatDuration(r.Within.Value)
	}
	text += ", their wait included, as long as the service keeps within any rate of requests that is guaranteed."
	if r.Importance != quantity.One || r.Reward != quantity.One || r.Penalty != quantity.One {
		text += fmt.Sprintf(" In sharing out servers, this counts %s times, "+
			"by the seconds early to the power of %s, or late to the power of %s.",
			r.Importance, r.Reward, r.Penalty)
	}
	return text
}
