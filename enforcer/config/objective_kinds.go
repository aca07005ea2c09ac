package config

import (
	"time"

	"example.com/esla/model/quantity"
)

// The kinds of objective. Ledgers and metric labels hold these names, so they never change.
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
	// MaximumThroughput is the one objective that the customer must meet, and not the provider.
	MaximumThroughput = "maximum-throughput"
)

// The kinds of charge. A charge is counted like an objective, but it has a price and no target.
const (
	SessionCharges   = "session-charges"
	SessionPenalties = "session-penalties"
	SurgeRewards     = "surge-rewards"
	SurgePenalties   = "surge-penalties"
)

// scope says which part of a service states the terms of an objective.
type scope int

const (
	levelScope scope = iota + 1
	classScope
	serviceScope
)

// kind is one row of the kinds table: all that esla knows about one kind of objective or charge.
type kind struct {
	// name is the value of Objective.Kind, and words is what reports and statements call the kind.
	name, words string
	// clause is the kind's name in the clause report of esla generate, if that differs from name.
	clause string
	scope  scope
	unit   Unit
	// limit means that the objective is met by staying at or below its target.
	limit bool
	// mean means that the objective is scored as a mean, and not as a share of good events.
	mean bool
	// priced means that a miss has a penalty of its own, and so earns no credit.
	priced bool

	// promised reports whether a level, class or service has the objective. Of the terms, it may read
	// only the one level, class or service that is the kind's scope.
	promised func(objectiveTerms) bool
	// promise returns the target, and the window over which the objective is judged.
	promise func(objectiveTerms) Promise
	// wording returns the objective as a short phrase with its numbers.
	wording func(objectiveTerms) string
	// judge scores one finished request. It is nil for a kind that is measured in another way.
	judge RequestJudge

	// price returns what the customer pays for one unit. A charge has it in place of the four functions above.
	price func(objectiveTerms) quantity.Ratio
}

// objectiveTerms holds the parts of an agreement that one objective refers to.
type objectiveTerms struct {
	service *AdmittedService
	class   *Class
	level   *AdmittedLevel
	// bandwidth and reported are the level's guaranteed bandwidth and its availability terms.
	bandwidth quantity.Bandwidth
	reported  ReportedLevel
	// inBits means that bandwidths are worded in bits per second.
	inBits bool
}

// kinds is the table of objectives and charges. The monitor, the evaluator, the ledger's wording, the
// templates' data and the clause report all derive from it. Generated files list objectives in this order.
//
// A share that is judged request by request needs only a row here. The monitor or the evaluator
// measures each of the other kinds with code of its own.
var kinds = []kind{
	{
		name: BandwidthObjective, words: "guaranteed bandwidth", clause: "guaranteed-bandwidth",
		scope: levelScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.level.BandwidthSample > 0 },
		promise:  func(t objectiveTerms) Promise { return sampledPromise(t.reported.Bandwidth) },
		wording: func(t objectiveTerms) string {
			switch {
			case t.bandwidth == 0:
				return ""
			case t.inBits:
				return t.bandwidth.Bits() + " guaranteed"
			}
			return t.bandwidth.String() + " guaranteed"
		},
	},
	{
		name: ThroughputObjective, words: "guaranteed throughput", clause: "guaranteed-throughput",
		scope: levelScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.level.ThroughputSample > 0 },
		promise:  func(t objectiveTerms) Promise { return sampledPromise(t.reported.Throughput) },
		wording: func(t objectiveTerms) string {
			if t.level.Guarantee == 0 {
				return ""
			}
			return t.level.Guarantee.String() + " guaranteed"
		},
	},
	{
		name: ServiceTime, words: "service time", clause: "maximum-service-time",
		scope: levelScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.level.MaximumServiceTime > 0 },
		promise: func(t objectiveTerms) Promise {
			promise := everyEventPromise(t)
			promise.Excusable = true
			return promise
		},
		wording: func(t objectiveTerms) string { return "served within " + t.level.MaximumServiceTime.format() },
		judge: func(r FinishedRequest, level *AdmittedLevel, _ *Class) (good, counted bool) {
			overran := r.Service > time.Duration(level.MaximumServiceTime)
			return !overran, overran || r.Served
		},
	},
	{
		name: Stall, words: "longest stall", clause: "stalls",
		scope: levelScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.level.Streams.LongestStall > 0 },
		promise:  everyEventPromise,
		wording: func(t objectiveTerms) string {
			return "no stream stalled for more than " + t.level.Streams.LongestStall.format()
		},
		judge: func(r FinishedRequest, level *AdmittedLevel, _ *Class) (good, counted bool) {
			return r.Stall <= time.Duration(level.Streams.LongestStall), r.Stall > 0
		},
	},
	{
		name: NormalThroughput, words: "normal throughput", clause: "surge",
		scope: levelScope, unit: UnitShare, priced: true,
		promised: func(t objectiveTerms) bool { return t.level.Surge.Given() },
		promise:  everyEventPromise,
		wording:  func(t objectiveTerms) string { return "served at up to " + t.level.Surge.Normal.String() },
	},
	{
		name: MaximumThroughput, words: "maximum throughput",
		scope: levelScope, unit: UnitRate, limit: true,
		promised: func(t objectiveTerms) bool { return t.level.Maximum != nil },
		promise: func(t objectiveTerms) Promise {
			return Promise{Target: t.level.maximum().PerSecond(), Window: time.Minute}
		},
		wording: func(t objectiveTerms) string { return "offered at most " + t.level.maximum().String() },
	},
	{
		name: ResponseObjective, words: "response time", clause: "response-time",
		scope: classScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.class.Response.Percentile > 0 },
		promise: func(t objectiveTerms) Promise {
			return requestPromise(t.class, t.class.Response.Percentile.Float())
		},
		wording: func(t objectiveTerms) string {
			return t.class.Response.Percentile.Percent() + " answered within " + t.class.Response.Within.format()
		},
		judge: func(r FinishedRequest, _ *AdmittedLevel, class *Class) (good, counted bool) {
			late := r.Wait+r.Service > time.Duration(class.Response.Within)
			// An abandoned request counts only if it was already late.
			return r.Served && !late, !r.Abandoned || late
		},
	},
	{
		name: MeanResponse, words: "mean response", clause: "response-time",
		scope: classScope, unit: UnitSeconds, limit: true, mean: true,
		promised: func(t objectiveTerms) bool {
			return t.class.Response.Within > 0 && t.class.Response.Percentile == 0
		},
		promise: func(t objectiveTerms) Promise { return requestPromise(t.class, t.class.Response.Within.seconds()) },
		wording: func(t objectiveTerms) string {
			return "answered within " + t.class.Response.Within.format() + " on average"
		},
	},
	{
		name: Reliability, words: "reliability",
		scope: classScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.class.Reliability > 0 },
		promise:  func(t objectiveTerms) Promise { return requestPromise(t.class, t.class.Reliability.Float()) },
		wording: func(t objectiveTerms) string {
			return t.class.Reliability.Percent() + " answered without a server's error"
		},
		judge: func(r FinishedRequest, level *AdmittedLevel, class *Class) (good, counted bool) {
			return r.Served, r.IsDemand(level, class)
		},
	},
	{
		name: Uptime, words: "uptime",
		scope: classScope, unit: UnitShare,
		promised: func(t objectiveTerms) bool { return t.class.Uptime > 0 },
		promise: func(t objectiveTerms) Promise {
			window := time.Duration(t.class.RunningInterval)
			return Promise{Target: t.class.Uptime.Float(), Window: window, Every: time.Second}
		},
		wording: func(t objectiveTerms) string { return "up for " + t.class.Uptime.Percent() + " of the time" },
	},
	{
		name: Outage, words: "longest outage", clause: "longest-outage",
		scope: classScope, unit: UnitSeconds, limit: true,
		promised: func(t objectiveTerms) bool { return t.class.LongestOutage > 0 },
		promise:  func(t objectiveTerms) Promise { return Promise{Target: t.class.LongestOutage.seconds()} },
		wording:  func(t objectiveTerms) string { return "never down for more than " + t.class.LongestOutage.format() },
	},
	{
		name: SessionWait, words: "sessions' wait", clause: "sessions",
		scope: serviceScope, unit: UnitShare, priced: true,
		promised: func(t objectiveTerms) bool { return t.service.Sessions.Given() },
		promise:  everyEventPromise,
		wording: func(t objectiveTerms) string {
			return "no session with a mean wait above " + t.service.Sessions.Wait.format()
		},
	},

	{
		name: SessionCharges, words: "user sessions",
		scope: serviceScope, unit: UnitCount,
		price: func(t objectiveTerms) quantity.Ratio { return t.service.Sessions.Charge },
	},
	{
		name: SessionPenalties, words: "penalties for sessions that waited too long",
		scope: serviceScope, unit: UnitCount,
		price: func(t objectiveTerms) quantity.Ratio { return -t.service.Sessions.Penalty },
	},
	{
		name: SurgeRewards, words: "requests above the normal rate",
		scope: levelScope, unit: UnitCount,
		price: func(t objectiveTerms) quantity.Ratio { return t.level.Surge.Reward },
	},
	{
		name: SurgePenalties, words: "penalties for requests short of the normal rate",
		scope: levelScope, unit: UnitCount,
		price: func(t objectiveTerms) quantity.Ratio { return -t.level.Surge.Penalty },
	},
}

// sampledPromise returns the promise of a guarantee, which is judged by the mean score of its samples.
func sampledPromise(availability Availability) Promise {
	return Promise{
		Target: availability.Limit.Float(),
		Window: time.Duration(availability.RunningInterval),
		Every:  time.Duration(availability.SampleInterval),
	}
}

// requestPromise returns a promise about a class's requests over its running interval. Overload by the
// customer excuses a miss.
func requestPromise(class *Class, target float64) Promise {
	return Promise{Target: target, Window: time.Duration(class.RunningInterval), Excusable: true}
}

// everyEventPromise returns the promise that every event is good. Its window joins bad events into one
// violation for as long as they come less than a minute apart.
func everyEventPromise(objectiveTerms) Promise {
	return Promise{Target: 1, Window: time.Minute, PerEvent: true}
}
