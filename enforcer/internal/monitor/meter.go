// Package monitor counts how each of a service's objectives is kept, and gives the
// counts to Prometheus.
//
// An objective is two sums, of good events and of all. Sums can be added over
// dispatchers and periods, where ratios cannot, and an idle period adds nothing.
package monitor

import (
	"slices"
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
	levelJudges           []judge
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
	judges []judge
	uptime *Tally
	// hasMean means that the class has a mean response objective.
	hasMean bool
}

// judge scores requests against one objective, and holds that objective's tally.
type judge struct {
	score config.RequestJudge
	tally *Tally
}

// New makes a meter for a service. Every objective is there from the
// start, so that its first violation shows as a rise.
func New(service *config.AdmittedService) *Meter {
	m := &Meter{service: service, tallies: map[config.Objective]*Tally{}, units: map[config.Objective]int64{}}
	m.addTallies(service.Objectives())
	m.sessionWait = m.tallies[config.Objective{Kind: config.SessionWait}]
	for _, c := range service.AllClasses() {
		objectives := c.Objectives()
		m.classes = append(m.classes, class{
			Class:   c,
			judges:  m.judgesOf(objectives),
			uptime:  m.tallies[config.Objective{Kind: config.Uptime, Class: c.Name}],
			hasMean: slices.ContainsFunc(objectives, config.Objective.IsMean),
		})
	}
	for _, level := range service.Levels {
		if level.Surge.Given() {
			m.accountant = m
		}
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

// SetLevel starts on another level's objectives. A sample in progress counts for the part of it that has passed.
func (m *Meter) SetLevel(level config.AdmittedLevel) {
	m.mu.Lock()
	defer m.mu.Unlock()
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

	m.surge.settle(m.units)
	m.surge = surgeAccount{level: level.Name, terms: level.Surge, tally: tallyOf(config.NormalThroughput)}
	m.bandwidth.end()
	m.throughput.end()
	m.bandwidth = sampler{tally: tallyOf(config.BandwidthObjective), length: time.Duration(level.BandwidthSample)}
	m.throughput = sampler{tally: tallyOf(config.ThroughputObjective), length: time.Duration(level.ThroughputSample)}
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
	m.longestStall = max(m.longestStall, r.Stall)
	finished := config.FinishedRequest{
		Served:    r.Outcome == Served,
		Abandoned: r.Outcome == Abandoned,
		Wait:      r.Wait,
		Service:   r.Service,
		Stall:     r.Stall,
	}
	if finished.IsDemand(&m.level, c.Class) {
		m.throughput.demanded++
	}
	m.judgeRequest(finished, c.Class, c.judges)
	m.judgeRequest(finished, c.Class, m.levelJudges)
}

// judgeRequest adds a request to the tally of each judge that counts it. The caller holds m.mu.
func (m *Meter) judgeRequest(r config.FinishedRequest, class *config.Class, judges []judge) {
	for _, j := range judges {
		if good, counted := j.score(r, &m.level, class); counted {
			j.tally.note(good)
		}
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
