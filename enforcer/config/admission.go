package config

import (
	"slices"

	"example.com/esla/model/quantity"
)

// Admission is the content of AdmissionFile: what one dispatcher needs to decide which requests and
// connections to accept, and in which order to serve them.
type Admission struct {
	Header
	// MinimumConnectionBandwidth limits the connections of a service that uses its whole allocation. A new
	// connection is refused if each would then get less than this. 0 refuses none. Default: 16 kB/s.
	MinimumConnectionBandwidth quantity.Bandwidth `json:"minimumConnectionBandwidth"`
	// RetryAfter is the value of the Retry-After header in a refusal. Default: 2 s.
	RetryAfter Duration `json:"retryAfter"`
	// ClientTimeout is how long a client may take to send a request's headers, or may stall in the middle
	// of a body. Default: 30 s.
	ClientTimeout Duration `json:"clientTimeout"`
	// IdleTimeout is how long a connection may carry no data in either direction. Default: 5 min.
	IdleTimeout Duration `json:"idleTimeout"`
	// Services has an entry for each of the Dispatcher's services, in the same order.
	Services []AdmittedService `json:"services"`
}

// AdmittedService holds the terms of a service's requests. Its rates are totals over all the dispatchers
// that carry the service.
type AdmittedService struct {
	ServiceID
	// Weight is the work of one request, where a standard request is 100. Default: 100.
	Weight quantity.Ratio `json:"weight"`
	// Classes are matched in order. A request that matches none is in a default class with no name.
	Classes []Class `json:"classes,omitempty"`
	// Sessions is zero unless the service is admitted by user session.
	Sessions Sessions `json:"sessions,omitzero"`
	// Start is the surge plan to use until the manager has computed one. It is zero without surge terms.
	Start SurgePlan `json:"start,omitzero"`
	// Levels has an entry for each level of the service's Terms, in the same order.
	Levels []AdmittedLevel `json:"levels"`
}

// AllClasses returns the service's classes, followed by the default class with no name.
func (s *AdmittedService) AllClasses() (all []*Class) {
	for i := range s.Classes {
		all = append(all, &s.Classes[i])
	}
	return append(all, &Class{Priority: UsualPriority})
}

// Level returns the named level. If there is no such level, as when none is in force, Level returns an
// empty level that promises nothing.
func (s *AdmittedService) Level(name string) *AdmittedLevel {
	i := slices.IndexFunc(s.Levels, func(l AdmittedLevel) bool { return l.Name == name })
	if i < 0 {
		return &AdmittedLevel{}
	}
	return &s.Levels[i]
}

// AdmittedLevel holds one service level's request terms.
type AdmittedLevel struct {
	Name string `json:"name"`
	// Guarantee is the rate of requests that is always served. Default: 0.
	Guarantee quantity.Throughput `json:"guaranteedThroughput,omitzero"`
	// Maximum is the highest rate of requests that is accepted. Default: nil, for no limit.
	Maximum *quantity.Throughput `json:"maximumThroughput,omitempty"`
	// MaximumServiceTime is the longest that a backend may take over a request. It is measured, and cuts
	// nothing off. Default: 0, for no promise.
	MaximumServiceTime Duration `json:"maximumServiceTime,omitzero"`
	Streams            Streams  `json:"streams,omitzero"`
	Surge              Surge    `json:"surge,omitzero"`
	// BandwidthSample and ThroughputSample are the lengths of each guarantee's samples. Each is 0 if the
	// level has no such guarantee.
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

// Streams holds a level's terms for constant-rate media streams. It is zero for a level that has none.
type Streams struct {
	// Most is the maximum number of streams that may play at once.
	Most int `json:"most"`
	// Bandwidth is the rate of one stream.
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
	// LongestStall is the longest that a stream may go without data. Default: 0, for no promise.
	LongestStall Duration `json:"longestStall,omitzero"`
}
