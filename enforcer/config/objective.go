package config

import (
	"cmp"
	"time"

	"example.com/esla/model/quantity"
)

// Objective names something that is counted for a service, at a level or in a class.
type Objective struct {
	Kind  string `json:"objective"`
	Level string `json:"level,omitempty"`
	Class string `json:"class,omitempty"`
}

// Compare orders objectives by class, level and kind.
func (o Objective) Compare(other Objective) int {
	return cmp.Or(cmp.Compare(o.Class, other.Class), cmp.Compare(o.Level, other.Level), cmp.Compare(o.Kind, other.Kind))
}

// IsLimit reports whether it is kept by staying below its target.
func (o Objective) IsLimit() bool {
	return o.Kind == MeanResponse || o.Kind == Outage || o.Kind == MaximumThroughput
}

// Priced reports whether a miss is paid for by a penalty of its own.
func (o Objective) Priced() bool { return o.Kind == NormalThroughput || o.Kind == SessionWait }

// The kinds of objective. All but the last three are a share of good events.
const (
	BandwidthObjective  = "bandwidth"
	ThroughputObjective = "throughput"
	ServiceTime         = "service-time"
	Stall               = "stall"
	ResponseObjective   = "response"
	Reliability         = "reliability"
	Uptime              = "uptime"
	NormalThroughput    = "normal-throughput"
	SessionWait         = "session-wait"

	MeanResponse = "mean-response"
	Outage       = "outage"
	// MaximumThroughput is the customer's promise.
	MaximumThroughput = "maximum-throughput"
)

// The kinds of thing that are counted for their price.
const (
	SessionCharges   = "session-charges"
	SessionPenalties = "session-penalties"
	SurgeRewards     = "surge-rewards"
	SurgePenalties   = "surge-penalties"
)

// Price gives what the customer pays for one of something, which is negative for a
// penalty, and whether it is of a kind that has a price.
func (s *AdmittedService) Price(of Objective) (price quantity.Ratio, priced bool) {
	switch of.Kind {
	case SessionCharges:
		return s.Sessions.Charge, true
	case SessionPenalties:
		return -s.Sessions.Penalty, true
	case SurgeRewards:
		return s.Level(of.Level).Surge.Reward, true
	case SurgePenalties:
		return -s.Level(of.Level).Surge.Penalty, true
	}
	return 0, false
}

// Promise is how an objective is judged.
type Promise struct {
	// Target is the least share of good events or, for a mean response or an outage, the most seconds.
	Target float64
	Window time.Duration
	// Every is the time between its events, if they come by the clock.
	Every time.Duration
	// Excusable says that it holds only while the service keeps within its guaranteed throughput.
	Excusable bool
}

// Promise says how one of the service's objectives is judged.
func (a *Agreement) Promise(o Objective) Promise {
	class := Class{}
	for _, c := range a.Requests.Classes {
		if c.Name == o.Class {
			class = c
		}
	}
	sampled := func(of func(ReportedLevel) Availability) Promise {
		var terms Availability // of a level that only a stale dispatcher has
		if i := a.Index(o.Level); i >= 0 {
			terms = of(a.Reported.Levels[i])
		}
		return Promise{terms.Limit.Float(), time.Duration(terms.RunningInterval), time.Duration(terms.SampleInterval), false}
	}
	switch window := time.Duration(class.RunningInterval); o.Kind {
	case BandwidthObjective:
		return sampled(func(l ReportedLevel) Availability { return l.Bandwidth })
	case ThroughputObjective:
		return sampled(func(l ReportedLevel) Availability { return l.Throughput })
	case ResponseObjective:
		return Promise{class.Response.Percentile.Float(), window, 0, true}
	case MeanResponse:
		return Promise{time.Duration(class.Response.Within).Seconds(), window, 0, true}
	case Reliability:
		return Promise{class.Reliability.Float(), window, 0, true}
	case Uptime:
		return Promise{class.Uptime.Float(), window, time.Second, false}
	case Outage:
		return Promise{Target: time.Duration(class.LongestOutage).Seconds()}
	}
	// What is promised of every event is one violation for as long as they keep coming.
	return Promise{1, time.Minute, 0, o.Kind == ServiceTime}
}
