package request

import (
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// ServiceSetup is what a Service is made from.
type ServiceSetup struct {
	Config *config.Service
	// Admission has the dispatcher's settings, and Terms is the service's entry in it.
	Admission *config.Admission
	Terms     *config.AdmittedService
	// Quota is shared by the service's dispatchers in one process.
	Quota *Quota
	// SurgeMeter, if set, is the meter of the same service on another dispatcher in this process. It keeps the
	// surge account for both, since surge terms apply to the service as a whole.
	SurgeMeter *monitor.Meter
	// BandwidthLoad returns how busy the service's bandwidth is. It is nil if the driver does not pace bytes.
	BandwidthLoad func() policy.BandwidthPressure
	// AllUnreachable reports whether no server accepts connections at the service's port, which the pool does not know
	// where each service has a port of its own. It is nil if the driver has no ports.
	AllUnreachable func() bool
}

// Service is one service on one dispatcher. It admits requests under the level in force, and counts their outcomes.
type Service struct {
	ServiceSetup
	Meter *monitor.Meter

	pool *Pool
	// queues and sessions are guarded by the pool's lock. sessions is nil if the service has no session terms.
	queues   *queue.Service
	sessions *session.Service
	// epoch is the origin for times that are stored in atomic integers.
	epoch time.Time

	level      atomic.Pointer[Level]
	inProgress atomic.Int32

	// reader and sampledLevel belong to Sample, which only one goroutine may call at a time.
	reader       monitor.Reader
	sampledLevel string
}

// Level is the service level in force.
type Level struct {
	config.Level
	// Requests has the level's terms for requests.
	Requests *config.AdmittedLevel
	// Running is false outside the contract's term.
	Running bool
	// Throttle is zero unless the service has used an allowance. The other fields are already lowered by it.
	Throttle wire.Throttle
}

// AddService adds a service to the pool. The caller must call UpdateLevel before the first request.
func (p *Pool) AddService(setup ServiceSetup, now time.Time) *Service {
	s := &Service{ServiceSetup: setup, Meter: monitor.New(setup.Terms), pool: p, epoch: now}
	s.reader.Meter = s.Meter
	if setup.SurgeMeter != nil {
		s.Meter.AccountTo(setup.SurgeMeter)
	}
	now = p.lock(now)
	defer p.mu.Unlock()
	s.queues = p.scheduler.Add(setup.Config, setup.Terms)
	if setup.Terms.Sessions.Given() {
		s.sessions = p.sessions.Add(setup.Terms.Sessions, s.queues, now, s.Meter.AddSession)
	}
	return s
}

// Close removes the service from its pool. It ends the sessions, the sample intervals and the surge interval
// that are in progress, so that the next Sample counts them.
func (s *Service) Close(now time.Time) {
	now = s.pool.lock(now)
	s.pool.scheduler.Remove(s.queues)
	if s.sessions != nil {
		s.sessions.Close(now)
	}
	s.pool.mu.Unlock()
	s.Meter.SetLevel(config.AdmittedLevel{})
}

// Level returns the level in force.
func (s *Service) Level() *Level { return s.level.Load() }

// InProgress returns the number of requests that have begun and not ended.
func (s *Service) InProgress() int { return int(s.inProgress.Load()) }

// UpdateLevel puts in force the level that the calendar gives, or the level named by switched if that is not
// empty, and lowers it by throttle until that ends. It reports whether the terms in force have changed.
func (s *Service) UpdateLevel(now time.Time, switched string, throttle wire.Throttle) (changed bool) {
	level, running := s.Config.LevelAt(now, switched)
	throttle = throttle.At(now)
	previous := s.level.Load()
	sameLevel := previous != nil && previous.Running == running && previous.Name == level.Name
	if sameLevel && previous.Throttle.Equal(throttle) {
		return false
	}
	requests := throttle.LowerRequests(*s.Terms.Level(level.Name))
	s.Meter.SetLevel(requests)
	s.pool.mu.Lock()
	s.queues.SetLevel(requests)
	s.pool.mu.Unlock()
	level = throttle.LowerBandwidth(level)
	s.level.Store(&Level{Level: level, Requests: &requests, Running: running, Throttle: throttle})
	return true
}

// AddPeriod advances the sample intervals. The caller sets the period's length and bytes, and AddPeriod sets
// this dispatcher's part of the request terms.
func (s *Service) AddPeriod(period monitor.Period) {
	period.Throughput = s.Level().Requests.Guarantee / quantity.Throughput(s.Config.SharedBy)
	if s.Config.SharedBy > 1 {
		period.Elsewhere = s.Quota.loadElsewhere()
	}
	s.Meter.AddPeriod(period)
}

// CheckHealth records the requests that are overdue in the queues, and whether each class has a healthy server.
// Uptime is counted in these checks, so the driver must call it once a second.
func (s *Service) CheckHealth(now time.Time) {
	if !s.Level().Running {
		return
	}
	now = s.pool.lock(now)
	defer s.pool.mu.Unlock()
	s.Meter.SetOverdue(s.queues.Overdue(now))
	s.Meter.CheckUptime(func(class int) bool { return s.pool.scheduler.CanServe(s.queues.Flow(class), now) })
}

// isDown reports whether the contract is in force, and no server can take the service's requests.
func (s *Service) isDown(now time.Time) bool {
	if !s.Level().Running {
		return false
	}
	if s.AllUnreachable != nil && s.AllUnreachable() {
		return true
	}
	now = s.pool.lock(now)
	defer s.pool.mu.Unlock()
	return s.pool.scheduler.IsDown(s.queues, now)
}

// Sample returns what the service has counted since the last call. ok is false if the reading would tell the
// evaluator nothing, and can be left out.
func (s *Service) Sample(now time.Time) (reading wire.Reading, ok bool) {
	reading = s.readMeter()
	reading.ServiceID = s.Config.ServiceID
	reading.Level = s.Level().Name
	reading.InProgress = s.InProgress()
	reading.Unreachable = s.isDown(now)

	levelChanged := reading.Level != s.sampledLevel
	s.sampledLevel = reading.Level
	counted := reading.Usage != (record.Usage{}) || reading.Scores != nil
	down := reading.Down != nil || reading.Unreachable
	return reading, counted || levelChanged || reading.InProgress > 0 || down
}

func (s *Service) readMeter() wire.Reading {
	if s.sessions == nil {
		return s.reader.Read(0)
	}
	// Sessions end under the pool's lock. Holding it keeps a session from being counted as both open and ended.
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	return s.reader.Read(s.sessions.Billable())
}
