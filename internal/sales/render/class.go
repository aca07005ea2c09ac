package render

import (
	"fmt"
	"strings"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

func classes(s *Section, all []model.Class) {
	for _, c := range all {
		var matches []string
		for _, m := range c.Matches {
			matches = append(matches, match(m))
		}
		text := fmt.Sprintf("The request class “%s” has the priority number %d, and takes every request", c.Name.Value, c.Priority)
		text = joinGiven(" ", text, strings.Join(matches, ", or ")) + "."
		if items := objectives(c); items != nil {
			s.say(text+" Over any "+length(c.RunningInterval)+":", items...)
		} else {
			s.say(text)
		}
		for _, u := range c.UserTypes {
			s.say(fmt.Sprintf("In that class, the users “%s” are known by the header “%s”, and have the priority number %d, where others have 100.",
				u.Name.Value, u.Header, u.Priority))
		}
	}
	if len(all) > 0 {
		s.say("A request is in the first class that takes it. In a path or a header, * stands for anything.")
	}
}

func match(m model.Match) string {
	quoted := func(label, value string) string {
		if value == "" {
			return ""
		}
		return label + " “" + value + "”"
	}
	return joinGiven(" and ", labelled("with the method", m.Method), labelled("to the host", m.Host), quoted("for the path", m.Path),
		quoted("with the header", m.Header), quoted("with the SOAP action", m.SOAPAction))
}

func objectives(c model.Class) (items []string) {
	if r := c.Response; r.Within.Given() {
		text := "Requests are answered within " + length(r.Within.Value) + " on average"
		if r.Percentile > 0 {
			text = r.Percentile.Percent() + " of requests are answered within " + length(r.Within.Value)
		}
		text += ", their wait included, as long as the service keeps within any rate of requests that is guaranteed."
		if r.Importance != quantity.One || r.Reward != quantity.One || r.Penalty != quantity.One {
			text += fmt.Sprintf(" In sharing out servers, this counts %s times, by the seconds early to the power of %s, or late to the power of %s.",
				r.Importance, r.Reward, r.Penalty)
		}
		items = append(items, text)
	}
	if c.Reliability.Given() {
		items = append(items, "At least "+c.Reliability.Value.Percent()+" of requests get an answer other than a server's error.")
	}
	if c.Uptime.Given() {
		items = append(items, "Some server can take its requests for at least "+c.Uptime.Value.Percent()+" of the time.")
	}
	if c.LongestOutage > 0 {
		items = append(items, "No time in which no server can take its requests is longer than "+length(c.LongestOutage)+".")
	}
	return items
}
