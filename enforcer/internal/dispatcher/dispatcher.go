// Package dispatcher runs dispatchers on the real clock. A dispatcher is one point through which services' traffic
// passes. It drives package request for the proxy's requests, paces their bytes, reports demand to the manager, and
// applies the manager's grants and plans.
//
// Lock order, outermost first:
//
//	Host.mu
//	Dispatcher.mu
//	any one of: the pacer's lock; request.Quota's lock; pool.mu; request.Pool's lock, then monitor.Meter's
//
// A request takes only locks of the last row, never Host.mu or Dispatcher.mu.
package dispatcher

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/fallback"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/wire"
)

// tickInterval is how often demand is measured. Demand is reported only when it has changed, or as a heartbeat.
const tickInterval = 20 * time.Millisecond

// Dispatcher carries some services within a bandwidth budget that the manager grants.
type Dispatcher struct {
	name    string
	ctx     context.Context
	stop    context.CancelFunc
	network Network
	pacer   *pace.Pacer
	log     *slog.Logger
	started time.Time
	// reportNow makes run send a report without waiting for a tick.
	reportNow chan struct{}

	// mu guards the fields below. The package comment gives the lock order.
	mu       sync.Mutex
	config   *config.Dispatcher
	fallback *fallback.Allocation
	services []*Service
	// retired has the services that a reload replaced or removed, until their last requests have been sampled.
	retired []*Service
	// unserved has the services that the dispatcher should carry, but for which it could not listen.
	unserved []config.Terms
	pools    map[string]*pool
	// sampledUntil is the end of the latest sample.
	sampledUntil time.Time
	reportedAt   time.Time
	lease
}

func newDispatcher(h *Host, name string) *Dispatcher {
	now := time.Now()
	d := &Dispatcher{
		name:         name,
		network:      h.network,
		pacer:        pace.New(0),
		log:          h.log.With("dispatcher", name),
		started:      now,
		reportNow:    make(chan struct{}, 1),
		sampledUntil: now.Truncate(time.Second),
		reportedAt:   now,
	}
	d.ctx, d.stop = context.WithCancel(h.ctx)
	d.setGrant(wire.Grant{Switched: h.retained.Switched, Throttles: h.retained.Throttles})
	return d
}

func (d *Dispatcher) requestReport() {
	select {
	case d.reportNow <- struct{}{}:
	default:
	}
}

// run follows the calendar and reports to the manager, until the dispatcher stops.
func (d *Dispatcher) run() {
	if err := d.network.SubscribeDispatcher(d.ctx, d.name, d.handleGrant, d.handlePlan); err != nil {
		d.log.Error("alarm: cannot subscribe to the manager's messages", "cause", err)
	}
	ticker := time.NewTicker(tickInterval)
	defer ticker.Stop()
	lastTick := time.Now()
	for {
		select {
		case <-d.ctx.Done():
			return
		case <-d.reportNow:
			d.mu.Lock()
			d.reportDemand()
			d.reportPools()
			d.mu.Unlock()
		case <-ticker.C:
			d.mu.Lock()
			now := time.Now()
			d.tick(lastTick, now)
			d.mu.Unlock()
			lastTick = now
		}
	}
}

// tick does the periodic work. The caller holds d.mu.
func (d *Dispatcher) tick(last, now time.Time) {
	newSecond := now.Unix() != last.Unix()
	expired := d.leased && now.After(d.expires)
	if expired {
		d.leased = false
		d.log.Error("alarm: the manager is unreachable, so the dispatcher uses its fallback allocation")
	}
	if expired || newSecond {
		d.applyFallback(now)
	}

	levelChanged := false
	if newSecond {
		for _, s := range d.services {
			s.requests.CheckHealth(now)
			s.checkServers(now)
		}
		levelChanged = d.updateLevels(now)
	}
	demandChanged := d.measureDemand(now.Sub(last))
	heartbeatDue := now.Sub(d.reportedAt) >= min(wire.Heartbeat, time.Duration(d.config.Poll))
	if levelChanged || demandChanged || heartbeatDue {
		d.reportDemand()
	}
	d.reportPools()
}

// updateLevels puts each service at its level, and reports whether any has changed.
func (d *Dispatcher) updateLevels(now time.Time) (changed bool) {
	for _, s := range d.services {
		before := s.requests.Level()
		if !s.updateLevel(now, d.switched[s.ServiceID], d.throttles[s.ServiceID]) {
			continue
		}
		changed = true
		s.applyPart(d.parts)
		if after := s.requests.Level(); after.Throttle.Bandwidth != nil && after.Limit() < before.Limit() {
			s.bucket.Cut()
		}
	}
	return changed
}

// measureDemand meters the bytes of the last period, and updates each service's estimate of demand. It reports
// whether any estimate has moved enough to tell the manager: to or from zero, or by both a fiftieth of itself and
// a thousandth of the dispatcher's bandwidth.
func (d *Dispatcher) measureDemand(length time.Duration) (changed bool) {
	for _, s := range d.services {
		usage := s.bucket.TakeUsage(max(length, time.Millisecond))
		s.demand = s.demand.Next(usage, d.config.Bandwidth)
		period := monitor.Period{
			Length:    usage.Period,
			Sent:      usage.Sent,
			Throttled: usage.Load.Waiting > 0 && usage.Load.Backlog > 0,
			Bandwidth: usage.Guarantee,
		}
		period.BytesOut, period.BytesIn = usage.Sent, s.unpaced.Swap(0)
		if s.Direction == config.ToServers {
			period.BytesOut, period.BytesIn = period.BytesIn, period.BytesOut
		}
		if period.Throttled {
			period.Wanted = int64(float64(min(s.demand.Want(), usage.Load.Ceiling)) * usage.Period.Seconds())
		}
		s.requests.AddPeriod(period)

		low := min(s.demand.Want(), s.reportedDemand)
		high := max(s.demand.Want(), s.reportedDemand)
		if high-low > max(high/50, d.config.Bandwidth/1000) || low == 0 && high > 0 {
			changed = true
		}
	}
	return changed
}

// reportDemand sends the manager the demand of every service that has any.
func (d *Dispatcher) reportDemand() {
	now := time.Now()
	report := wire.Report{
		Dispatcher:  d.name,
		Generation:  d.config.Generation,
		Process:     d.started.UnixNano(),
		Clock:       d.clock(now),
		GrantNumber: d.grant.Number,
		Budget:      max(d.grant.Budget, d.fallbackBudget),
		Metering:    true,
	}
	for _, s := range d.services {
		s.reportedDemand = s.demand.Want()
		demand := wire.Demand{ServiceID: s.ServiceID, Bandwidth: s.reportedDemand}
		if s.SharedBy > 1 {
			demand.RequestRate = s.updateRequestRate(now.Sub(d.reportedAt))
			if maximum := s.requests.Level().Requests.Maximum; maximum != nil {
				demand.MaximumRate = maximum.PerSecond()
			}
		}
		if demand.Bandwidth > 0 || demand.RequestRate > 0 {
			report.Demands = append(report.Demands, demand)
		}
	}
	d.reportedAt = now
	d.network.Report(report)
}

// reportPools sends the manager the pool reports that are due.
func (d *Dispatcher) reportPools() {
	for _, p := range d.pools {
		report, due := p.ReportIfDue(time.Now())
		if due && d.leased {
			d.network.ReportPool(wire.PoolReport{Dispatcher: d.name, Servers: p.Config.Servers, Report: report})
		}
	}
}
