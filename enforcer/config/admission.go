package config

import (
	"cmp"
	"slices"
	"time"

	"example.com/esla/model/quantity"
)

// Admission is what one dispatcher needs to decide which traffic to take, and in
// which order.
type Admission struct {
	Header
	// MinimumConnectionBandwidth is the least that each connection of a service
	// must be left with for the service to take another.
	MinimumConnectionBandwidth quantity.Bandwidth `json:"minimumConnectionBandwidth"`
	RetryAfter                 Duration           `json:"retryAfter"`
	// ClientTimeout is how long a user may keep a request waiting, and IdleTimeout
	// how long a connection may carry nothing.
	ClientTimeout Duration `json:"clientTimeout"`
	IdleTimeout   Duration `json:"idleTimeout"`
	// Services has an entry for each of the dispatcher's, in the same order.
	Services []AdmittedService `json:"services"`
}

// AdmittedService has the terms of a service's requests, over all its dispatchers.
type AdmittedService struct {
	ServiceID
	// Weight is the work of one request, where 100 is standard.
	Weight quantity.Ratio `json:"weight"`
	// Classes are tried in order. What none takes is in a class with no name.
	Classes  []Class  `json:"classes,omitempty"`
	Sessions Sessions `json:"sessions,omitzero"`
	// Start is the plan for its surge terms until the manager has made one.
	Start  SurgePlan       `json:"start,omitzero"`
	Levels []AdmittedLevel `json:"levels"`
}

// AllClasses gives its classes, and last the one with no name.
func (s *AdmittedService) AllClasses() (all []*Class) {
	for i := range s.Classes {
		all = append(all, &s.Classes[i])
	}
	return append(all, &Class{Priority: UsualPriority})
}

// Level finds a level by its name. Where none is in force, nothing is promised.
func (s *AdmittedService) Level(name string) *AdmittedLevel {
	if i := slices.IndexFunc(s.Levels, func(l AdmittedLevel) bool { return l.Name == name }); i >= 0 {
		return &s.Levels[i]
	}
	return &AdmittedLevel{}
}

// AdmittedLevel has the request terms of one level.
type AdmittedLevel struct {
	Name      string              `json:"name"`
	Guarantee quantity.Throughput `json:"guaranteedThroughput,omitzero"`
	// Maximum is nil for no limit.
	Maximum            *quantity.Throughput `json:"maximumThroughput,omitempty"`
	MaximumServiceTime Duration             `json:"maximumServiceTime,omitzero"`
	Streams            Streams              `json:"streams,omitzero"`
	Surge              Surge                `json:"surge,omitzero"`
	// BandwidthSample and ThroughputSample are how long each guarantee's samples are.
	BandwidthSample  Duration `json:"bandwidthSample,omitzero"`
	ThroughputSample Duration `json:"throughputSample,omitzero"`
}

// maximum returns the level's maximum throughput, or 0 if it states none.
func (l *AdmittedLevel) maximum() quantity.Throughput {
	if l.Maximum == nil {
		return 0
	}
	return *l.Maximum
}

// Streams are zero for a level that has none.
type Streams struct {
	// Most is how many may play at once, each at Bandwidth.
	Most         int                `json:"most"`
	Bandwidth    quantity.Bandwidth `json:"bandwidth"`
	LongestStall Duration           `json:"longestStall,omitzero"`
}

// ClassID names a class within a site.
type ClassID struct {
	ServiceID
	Class string `json:"class,omitempty"`
}

// UsualPriority is that of the class with no name, and of a user of no type.
const UsualPriority = 100

// Class is a kind of request.
type Class struct {
	Name     string `json:"name"`
	Priority int    `json:"priority"`
	// Matches are alternatives. With none, the class takes every request.
	Matches   []Match    `json:"matches,omitempty"`
	UserTypes []UserType `json:"userTypes,omitempty"`
	Response  Response   `json:"response,omitzero"`
	// Reliability and Uptime are zero if they are not promised.
	Reliability   quantity.Ratio `json:"reliability,omitzero"`
	Uptime        quantity.Ratio `json:"uptime,omitzero"`
	LongestOutage Duration       `json:"longestOutage,omitzero"`
	// RunningInterval is the time over which its objectives are judged.
	RunningInterval Duration `json:"runningInterval"`
}

// Patience is how long one of the class's requests may take at a level before it is late.
func (c *Class) Patience(level *AdmittedLevel) time.Duration {
	const unpromised = Duration(10 * time.Second)
	within := c.Response.Within
	longest := level.MaximumServiceTime
	if within > 0 && longest > 0 {
		return time.Duration(min(within, longest))
	}
	return time.Duration(cmp.Or(within, longest, unpromised))
}

// Match has what a request must have, as a contract writes it. What is empty is not asked.
type Match struct {
	Host       string `json:"host,omitempty"`
	Method     string `json:"method,omitempty"`
	Path       string `json:"path,omitempty"`
	Header     string `json:"header,omitempty"`
	SOAPAction string `json:"soapAction,omitempty"`
}

// UserType is the users of a class who send some header.
type UserType struct {
	Name     string `json:"name"`
	Header   string `json:"header"`
	Priority int    `json:"priority"`
}

// Response is a response objective, or zero.
type Response struct {
	Within Duration `json:"within"`
	// Percentile is zero for a mean.
	Percentile quantity.Ratio `json:"percentile,omitzero"`
	// Importance scales the class's utility, and the others are its exponents.
	Importance quantity.Ratio `json:"importance"`
	Reward     quantity.Ratio `json:"reward"`
	Penalty    quantity.Ratio `json:"penalty"`
}
