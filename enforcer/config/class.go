package config

import (
	"cmp"
	"time"

	"example.com/esla/model/quantity"
)

// ClassID identifies a request class within a site.
type ClassID struct {
	ServiceID
	// Class is empty for the default class.
	Class string `json:"class,omitempty"`
}

// UsualPriority is the default priority: that of the class with no name, and of a client that matches no UserType.
const UsualPriority = 100

// Class is a kind of request within a service. Each class has a queue and objectives of its own.
type Class struct {
	Name string `json:"name"`
	// Priority decides which of the service's classes is served first. The lower number wins. Default: 100.
	Priority int `json:"priority"`
	// Matches are alternatives: a request is in the class if any of them matches. Default: every request is.
	Matches []Match `json:"matches,omitempty"`
	// UserTypes are matched in order.
	UserTypes []UserType `json:"userTypes,omitempty"`
	Response  Response   `json:"response,omitzero"`
	// Reliability is the lowest acceptable share of requests that are answered without a server error.
	// Default: 0, for no promise.
	Reliability quantity.Ratio `json:"reliability,omitzero"`
	// Uptime is the lowest acceptable share of time in which some backend can take the class's requests.
	// Default: 0, for no promise.
	Uptime quantity.Ratio `json:"uptime,omitzero"`
	// LongestOutage is the longest acceptable time with no such backend. Default: 0, for no promise.
	LongestOutage Duration `json:"longestOutage,omitzero"`
	// RunningInterval is the rolling window over which the class's objectives are judged. Default: 5 min.
	RunningInterval Duration `json:"runningInterval"`
}

// Patience returns the deadline of the class's requests at a level: how long a request may take before it
// is late. That is the shorter of the response objective and the maximum service time, or 10 s with neither.
func (c *Class) Patience(level *AdmittedLevel) time.Duration {
	const defaultDeadline = Duration(10 * time.Second)
	response := c.Response.Within
	serviceTime := level.MaximumServiceTime
	if response > 0 && serviceTime > 0 {
		return time.Duration(min(response, serviceTime))
	}
	return time.Duration(cmp.Or(response, serviceTime, defaultDeadline))
}

// Match holds the patterns that a request must all match, as the contract writes them. An empty field
// matches every request.
type Match struct {
	// Host is a host name, which may start with "*.".
	Host   string `json:"host,omitempty"`
	Method string `json:"method,omitempty"`
	// Path is the decoded path without its query. A "*" matches any text.
	Path string `json:"path,omitempty"`
	// Header is "Name" for any value, or "Name: value", where a "*" in the value matches any text.
	Header string `json:"header,omitempty"`
	// SOAPAction is the request's SOAP action. A "*" matches any text.
	SOAPAction string `json:"soapAction,omitempty"`
}

// UserType gives a priority of their own to those clients of a class that send a certain header.
type UserType struct {
	Name string `json:"name"`
	// Header has the same form as Match.Header.
	Header string `json:"header"`
	// Priority decides which clients of the class are served first. The lower number wins, and other
	// clients have UsualPriority. Default: 10.
	Priority int `json:"priority"`
}

// Response is a class's response time (latency) objective. It is zero for a class that has none.
type Response struct {
	// Within is the target for a request's queue wait plus its service time.
	Within Duration `json:"within"`
	// Percentile is the share of requests that must meet Within. Default: 0, which makes Within a mean.
	Percentile quantity.Ratio `json:"percentile,omitzero"`
	// Importance multiplies the class's utility when the pool is shared out. Default: 1.
	Importance quantity.Ratio `json:"importance"`
	// Reward is the utility's exponent for the seconds by which responses are early. Default: 1.
	Reward quantity.Ratio `json:"reward"`
	// Penalty is the utility's exponent for the seconds by which responses are late. Default: 1.
	Penalty quantity.Ratio `json:"penalty"`
}
