// Package monitor counts how well each of a service's objectives is met on one dispatcher.
//
// A [Meter] holds the counters, a [Reader] turns them into increments for the manager, and [Handler]
// serves them to Prometheus. The table in package config says which objectives a service has, and which
// requests are good. Whether an objective is violated is decided elsewhere, from all dispatchers' counts.
//
// Each objective is counted as two sums: good events and all events. Unlike ratios, sums can be added
// across dispatchers and periods, and an idle period adds nothing.
package monitor

import (
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Outcome says how a request ended.
type Outcome int

// The outcomes.
const (
	Served    Outcome = iota // a backend answered without an error
	Failed                   // a backend had an error, or no backend was available
	Refused                  // the provider had no capacity for the request
	Capped                   // the request was refused for being past a limit that the contract allows
	Abandoned                // the client gave up
	numOutcomes
)

// Request describes a request that has ended.
type Request struct {
	// Class is an index into the service's AllClasses.
	Class   int
	Outcome Outcome
	// Answered means that a Failed request got an error response from its backend, and not from the dispatcher.
	Answered bool
	// AboveNormal means that a Refused request was beyond the normal rate of surge terms, which is all that is owed.
	AboveNormal bool
	// Wait is the request's time in the queue, and Service is the time that its backend took.
	Wait, Service time.Duration
	// Stall is the longest time that a stream went without data. It is 0 for other requests.
	Stall time.Duration
}

// Tally holds an objective's good events and all its events since the meter was created. A guarantee's
// sample is one event, which may be partly good.
type Tally struct{ Good, Events float64 }

func (t *Tally) add(good bool) {
	t.Events++
	if good {
		t.Good++
	}
}

// Meter counts the requests, bytes and objectives of one service on one dispatcher. It has no clock: time
// passes only through AddPeriod. A Meter is safe for concurrent use.
//
// mu guards all the fields below it. No method holds the locks of two meters at once. Callers may hold
// request.Pool's lock, which comes first. So the function that CheckUptime calls under mu must take no lock.
type Meter struct {
	service *config.AdmittedService
	// surgeMeter is the meter whose surge account gets this meter's requests. It is this meter unless
	// AccountTo has been called, and nil if no level has surge terms.
	surgeMeter *Meter

	mu sync.Mutex
	// classes has an entry for each of the service's AllClasses.
	classes []classState
	// tallies has an entry for each objective that is a share of good events. The judges, the samplers and
	// the other fields point to the same tallies, so that counting a request needs no map look-up.
	tallies map[config.Objective]*Tally
	// sessionWait is nil if the service has no session terms.
	sessionWait *Tally
	// units counts each kind of charge, in millionths.
	units        map[config.Objective]int64
	sent, wanted int64
	bytesOut     int64
	bytesIn      int64
	longestStall time.Duration

	// The remaining fields belong to the level in force.
	level                 config.AdmittedLevel
	levelJudges           []judge
	bandwidth, throughput sampler
	surge                 surgeAccount
}

// classState holds one request class's terms and counters.
type classState struct {
	*config.Class
	ClassCounts
	judges []judge
	// uptime is nil if the class has no uptime objective.
	uptime *Tally
	// hasMean means that the class has a mean response objective.
	hasMean bool
}

// judge scores requests against one objective, and holds that objective's tally.
type judge struct {
	score config.RequestJudge
	tally *Tally
}

// New returns a meter for a service, with no level in force. Every tally exists from the start, so that
// Prometheus sees an objective's first bad event as an increase.
func New(service *config.AdmittedService) *Meter {
	m := &Meter{service: service, tallies: map[config.Objective]*Tally{}, units: map[config.Objective]int64{}}
	m.addTallies(service.Objectives())
	m.sessionWait = m.tallies[config.Objective{Kind: config.SessionWait}]
	for _, class := range service.AllClasses() {
		objectives := class.Objectives()
		m.classes = append(m.classes, classState{
			Class:   class,
			judges:  m.judgesOf(objectives),
			uptime:  m.tallies[config.Objective{Kind: config.Uptime, Class: class.Name}],
			hasMean: slices.ContainsFunc(objectives, config.Objective.IsMean),
		})
	}
	if slices.ContainsFunc(service.Levels, func(l config.AdmittedLevel) bool { return l.Surge.Given() }) {
		m.surgeMeter = m
	}
	return m
}

// addTallies makes sure that each objective that is a share of good events has a tally.
func (m *Meter) addTallies(objectives []config.Objective) {
	for _, o := range objectives {
		if o.Unit() == config.UnitShare && m.tallies[o] == nil {
			m.tallies[o] = &Tally{}
		}
	}
}

// judgesOf returns a judge for each of the objectives that is judged request by request.
func (m *Meter) judgesOf(objectives []config.Objective) []judge {
	var judges []judge
	for _, o := range objectives {
		if score := o.Judge(); score != nil {
			judges = append(judges, judge{score: score, tally: m.tallies[o]})
		}
	}
	return judges
}

// SetLevel switches the meter to another level's objectives. It settles the surge interval in progress,
// and counts a sample in progress for the part of it that has passed.
func (m *Meter) SetLevel(level config.AdmittedLevel) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.settle(m.units)
	m.bandwidth.scoreSample()
	m.throughput.scoreSample()

	m.level = level
	objectives := m.level.Objectives()
	m.addTallies(objectives)
	m.levelJudges = m.judgesOf(objectives)
	tallyOf := func(kind string) *Tally {
		o := config.Objective{Kind: kind, Level: level.Name}
		if !slices.Contains(objectives, o) {
			return nil
		}
		return m.tallies[o]
	}
	m.surge = surgeAccount{level: level.Name, terms: level.Surge, tally: tallyOf(config.NormalThroughput)}
	m.bandwidth = sampler{tally: tallyOf(config.BandwidthObjective), length: time.Duration(level.BandwidthSample)}
	m.throughput = sampler{tally: tallyOf(config.ThroughputObjective), length: time.Duration(level.ThroughputSample)}
}

// AddRequest counts a request that has ended. A Capped request counts toward no objective. AddRequest is on
// the hot path, so it does not allocate or look anything up in a map.
func (m *Meter) AddRequest(r Request) {
	if r.Outcome != Capped && m.surgeMeter != nil {
		m.surgeMeter.addSurgeRequest(r)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	class := &m.classes[r.Class]
	class.Requests[r.Outcome]++
	if r.Outcome == Capped {
		return
	}
	if r.Outcome == Served {
		class.Responses += r.Wait + r.Service
		class.Service += r.Service
	}
	m.longestStall = max(m.longestStall, r.Stall)

	finished := config.FinishedRequest{
		Served:    r.Outcome == Served,
		Abandoned: r.Outcome == Abandoned,
		Wait:      r.Wait,
		Service:   r.Service,
		Stall:     r.Stall,
	}
	if finished.Served || r.Answered {
		m.throughput.delivered++
	}
	if finished.IsDemand(&m.level, class.Class) {
		m.throughput.demanded++
		if !finished.Served && !r.AboveNormal {
			class.Errors++
		}
	}
	m.judgeRequest(finished, class.Class, class.judges)
	m.judgeRequest(finished, class.Class, m.levelJudges)
}

// judgeRequest adds a request to the tally of each judge that counts it. The caller holds m.mu.
func (m *Meter) judgeRequest(r config.FinishedRequest, class *config.Class, judges []judge) {
	for _, j := range judges {
		if good, counted := j.score(r, &m.level, class); counted {
			j.tally.add(good)
		}
	}
}

// Period describes what a service did during one short stretch of time.
type Period struct {
	Length time.Duration
	// Sent is the bytes that the service sent, and Wanted estimates what it would have sent without a limit.
	Sent, Wanted int64
	// BytesOut and BytesIn are the bytes toward clients and from them. Sent is one of the two.
	BytesOut, BytesIn int64
	// Throttled means that the service had more to send than it was allowed to.
	Throttled bool
	// Bandwidth and Throughput are this dispatcher's parts of the guarantees.
	Bandwidth  quantity.Bandwidth
	Throughput quantity.Throughput
	// Elsewhere is the fraction of the service's requests that other processes handle and account for.
	Elsewhere float64
}

// AddPeriod advances the guarantees' samples and the surge interval by one period.
//
// A service's demand for bandwidth is known only while the service is not throttled. While it is, its
// demand is taken to be its guarantee. So a slow client counts as low demand, and not as a violation.
func (m *Meter) AddPeriod(p Period) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.sent += p.Sent
	m.wanted += max(p.Wanted, p.Sent)
	m.bytesOut += p.BytesOut
	m.bytesIn += p.BytesIn

	seconds := p.Length.Seconds()
	guaranteedBytes := float64(p.Bandwidth) * seconds
	m.bandwidth.delivered += float64(p.Sent)
	if p.Throttled {
		m.bandwidth.demanded += guaranteedBytes
	} else {
		m.bandwidth.demanded += float64(p.Sent)
	}
	m.bandwidth.advance(p.Length, guaranteedBytes)
	m.throughput.advance(p.Length, p.Throughput.PerSecond()*seconds)

	m.surge.localSeconds += seconds * (1 - p.Elsewhere)
	m.surge.elapsed += p.Length
	if m.surge.elapsed >= time.Duration(m.surge.terms.Interval) {
		m.surge.settle(m.units)
	}
}

// SetOverdue sets the number of requests that wait in queues that are falling behind. Those requests count
// as demand for the guaranteed throughput, although they have not ended.
func (m *Meter) SetOverdue(requests int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.throughput.backlog = float64(requests)
}

// CheckUptime takes one uptime sample of each class that has an uptime or outage objective. up reports
// whether a class has a healthy backend. It is called with the meter's lock held.
func (m *Meter) CheckUptime(up func(class int) bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for i := range m.classes {
		class := &m.classes[i]
		watched := class.uptime != nil || class.LongestOutage > 0
		class.Down = watched && !up(i)
		if class.uptime != nil {
			class.uptime.add(!class.Down)
		}
	}
}
