// Package monitor counts how each of a service's objectives is kept, and gives the
// counts to Prometheus.
//
// An objective is two sums, of good events and of all. Sums can be added over
// dispatchers and periods, where ratios cannot, and an idle period adds nothing.
package monitor

import (
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Outcome is what became of a request.
type Outcome int

// The fates.
const (
	Served    Outcome = iota
	Failed            // by a server's error, or for want of a server
	Refused           // for want of room
	Capped            // past what the contract allows
	Abandoned         // the user gave up
	fates
)

var fateNames = [fates]string{"served", "failed", "refused", "capped", "left"}

// Request is one that has ended.
type Request struct {
	Class   int
	Outcome Outcome
	// Answered says that one that Failed did so by its server's own answer.
	Answered bool
	// Wait is its time in the queue, and Service that which its server took.
	Wait, Service time.Duration
	// Stall is the longest that a stream went without data.
	Stall time.Duration
}

// Tally is how an objective has been kept since the start.
type Tally struct{ Good, Events float64 }

func (t *Tally) note(good bool) {
	t.Events++
	if good {
		t.Good++
	}
}

// Meter counts for one service on one dispatcher.
type Meter struct {
	service *config.AdmittedService

	mu      sync.Mutex
	classes []class
	tallies map[config.Objective]*Tally

	// These are of the level in force. A tally is nil if it has no such objective.
	level                 config.AdmittedLevel
	serviceTime, stall    *Tally
	bandwidth, throughput sampler
	surge                 surgeAccount

	// accountant keeps the surge account, and is nil if no level has such terms.
	accountant  *Meter
	sessionWait *Tally
	// units counts, in millionths, what has a price.
	units        map[config.Objective]int64
	sent, wanted int64
	longestStall time.Duration
}

type class struct {
	*config.Class
	ClassCounts
	response, reliability, uptime *Tally
}

// New makes a meter for a service. Every objective is there from the
// start, so that its first violation shows as a rise.
func New(service *config.AdmittedService) *Meter {
	m := &Meter{service: service, tallies: map[config.Objective]*Tally{}, units: map[config.Objective]int64{}}
	m.sessionWait = m.tally(config.Objective{Kind: config.SessionWait}, service.Sessions.Given())
	for _, c := range service.AllClasses() {
		of := func(kind string, promised bool) *Tally {
			return m.tally(config.Objective{Kind: kind, Class: c.Name}, promised)
		}
		m.classes = append(m.classes, class{
			Class: c, response: of(config.ResponseObjective, c.Response.Percentile > 0), reliability: of(config.Reliability, c.Reliability > 0), uptime: of(config.Uptime, c.Uptime > 0),
		})
	}
	for _, level := range service.Levels {
		m.SetLevel(level)
		if level.Surge.Given() {
			m.accountant = m
		}
	}
	m.SetLevel(config.AdmittedLevel{})
	return m
}

func (m *Meter) tally(o config.Objective, promised bool) *Tally {
	if promised && m.tallies[o] == nil {
		m.tallies[o] = &Tally{}
	}
	return m.tallies[o]
}

// SetLevel starts on another level's objectives. A sample in progress counts for the part of it that has passed.
func (m *Meter) SetLevel(level config.AdmittedLevel) {
	m.mu.Lock()
	defer m.mu.Unlock()
	of := func(kind string, promised bool) *Tally {
		return m.tally(config.Objective{Kind: kind, Level: level.Name}, promised)
	}
	m.level, m.serviceTime, m.stall = level, of(config.ServiceTime, level.MaximumServiceTime > 0), of(config.Stall, level.Streams.LongestStall > 0)
	m.surge.settle(m.units)
	m.surge.level, m.surge.terms, m.surge.tally = level.Name, level.Surge, of(config.NormalThroughput, level.Surge.Given())
	m.bandwidth.end()
	m.throughput.end()
	m.bandwidth = sampler{tally: of(config.BandwidthObjective, level.BandwidthSample > 0), length: time.Duration(level.BandwidthSample)}
	m.throughput = sampler{tally: of(config.ThroughputObjective, level.ThroughputSample > 0), length: time.Duration(level.ThroughputSample)}
}

// AddRequest counts a request.
func (m *Meter) AddRequest(r Request) {
	if r.Outcome != Capped && m.accountant != nil {
		m.accountant.noteSurge(r)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	c := &m.classes[r.Class]
	c.Requests[r.Outcome]++
	if r.Outcome == Capped {
		return
	}
	if r.Outcome == Served {
		c.Responses += r.Wait + r.Service
		c.Service += r.Service
	}
	if r.Outcome == Served || r.Answered {
		m.throughput.delivered++
	}
	// One whose user left counts only once it is known to be too late.
	late := r.Wait+r.Service > time.Duration(c.Response.Within)
	if c.response != nil && (r.Outcome != Abandoned || late) {
		c.response.note(r.Outcome == Served && !late)
	}
	if r.Outcome != Abandoned || r.Wait+r.Service > c.Patience(&m.level) || r.Wait > time.Second {
		m.throughput.demanded++
		if c.reliability != nil {
			c.reliability.note(r.Outcome == Served)
		}
	}
	if overran := m.serviceTime != nil && r.Service > time.Duration(m.level.MaximumServiceTime); overran || m.serviceTime != nil && r.Outcome == Served {
		m.serviceTime.note(!overran)
	}
	m.longestStall = max(m.longestStall, r.Stall)
	if m.stall != nil && r.Stall > 0 {
		m.stall.note(r.Stall <= time.Duration(m.level.Streams.LongestStall))
	}
}

// Period is a short time, with what the service did in it.
type Period struct {
	Length time.Duration
	// Wanted is an estimate of what it would have sent.
	Sent, Wanted int64
	// Throttled says that it had more to send than it was let.
	Throttled bool
	// Bandwidth and Throughput are this dispatcher's parts of the guarantees.
	Bandwidth  quantity.Bandwidth
	Throughput quantity.Throughput
	// Elsewhere is the fraction of its requests that other processes have, and account for.
	Elsewhere float64
}

// AddPeriod moves the guarantees' samples on. What a service would have sent is known
// only while it is not held back; while it is, it is taken to want its guarantee.
// So a slow reader is low demand, and no violation.
func (m *Meter) AddPeriod(p Period) {
	m.mu.Lock()
	defer m.mu.Unlock()
	sent := float64(p.Sent)
	guaranteed := float64(p.Bandwidth) * p.Length.Seconds()
	m.sent += p.Sent
	m.wanted += max(p.Wanted, p.Sent)
	m.bandwidth.delivered += sent
	if p.Throttled {
		sent = guaranteed
	}
	m.bandwidth.demanded += sent
	m.bandwidth.pass(p.Length, guaranteed)
	m.throughput.pass(p.Length, p.Throughput.PerSecond()*p.Length.Seconds())
	m.surge.own += p.Length.Seconds() * (1 - p.Elsewhere)
	m.surge.elapsed += p.Length
	if m.surge.elapsed >= time.Duration(m.surge.terms.Interval) {
		m.surge.settle(m.units)
	}
}

// SetOverdue says how many requests are in queues that do not keep up. They are demand too.
func (m *Meter) SetOverdue(requests int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.throughput.backlog = float64(requests)
}

// CheckUptime counts one look at whether each class that is promised a server has one.
func (m *Meter) CheckUptime(up func(class int) bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for i := range m.classes {
		c := &m.classes[i]
		c.Down = (c.uptime != nil || c.LongestOutage > 0) && !up(i)
		if c.uptime != nil {
			c.uptime.note(!c.Down)
		}
	}
}

// sampler scores a guarantee's samples.
type sampler struct {
	tally           *Tally
	length, elapsed time.Duration

	delivered, demanded, backlog, guaranteed float64
}

// pass scores a sample as what was delivered over what was owed, which is the
// lesser of the demand and the guarantee, or 1 if nothing was.
func (s *sampler) pass(period time.Duration, guaranteed float64) {
	s.elapsed += period
	s.guaranteed += guaranteed
	if s.tally == nil || s.elapsed < s.length {
		return
	}
	s.end()
	s.elapsed = s.elapsed % s.length
	s.delivered = 0
	s.demanded = 0
	s.guaranteed = 0
}

func (s *sampler) end() {
	if s.tally == nil {
		return
	}
	score := 1.0
	weight := min(s.elapsed.Seconds()/s.length.Seconds(), 1)
	if owed := min(s.demanded+s.backlog, s.guaranteed); owed > 0 {
		score = min(s.delivered/owed, 1)
	}
	s.tally.Good += score * weight
	s.tally.Events += weight
}
