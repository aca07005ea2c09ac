// Package dispatcher keeps the promises of the services on a dispatcher: it
// follows their calendars, admits, queues and paces their requests, and tells the
// manager what they want.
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
	"example.com/esla/model/quantity"
)

// lookEvery is how often demand is measured. It is reported when it has changed.
const lookEvery = 20 * time.Millisecond

// Dispatcher carries some services within a budget that the manager sets.
type Dispatcher struct {
	name    string
	life    context.Context
	stop    context.CancelFunc
	network Network
	pacer   *pace.Pacer
	log     *slog.Logger
	started time.Time
	// asked has a report sent at once.
	asked chan struct{}

	mu       sync.Mutex
	config   *config.Dispatcher
	fallback *fallback.Allocation
	services []*Service
	// retired has those that were replaced or removed, until all that they did has been sampled.
	retired []*Service
	pools   map[string]*pool
	// sampled is the end of its last sample.
	sampled    time.Time
	reportedAt time.Time
	lease
}

func newDispatcher(ctx context.Context, name string, network Network, switched []wire.SwitchedLevel, log *slog.Logger) *Dispatcher {
	now := time.Now()
	d := &Dispatcher{
		name: name, network: network, pacer: pace.New(0), log: log.With("dispatcher", name),
		started: now, sampled: now.Truncate(time.Second), reportedAt: now, asked: make(chan struct{}, 1),
	}
	d.life, d.stop = context.WithCancel(ctx)
	d.setGrant(wire.Grant{Switched: switched})
	return d
}

func (d *Dispatcher) ask() {
	select {
	case d.asked <- struct{}{}:
	default:
	}
}

// run follows the calendar and reports demand.
func (d *Dispatcher) run() {
	if err := d.network.SubscribeDispatcher(d.life, d.name, d.accept, d.follow); err != nil {
		d.log.Error("alarm: the manager cannot be heard", "cause", err)
	}
	look := time.NewTicker(lookEvery)
	defer look.Stop()
	for lastLook := time.Now(); ; {
		news := true
		select {
		case <-d.life.Done():
			return
		case <-d.asked:
			d.mu.Lock()
		case <-look.C:
			d.mu.Lock()
			now := time.Now()
			news = d.look(now, now.Unix() != lastLook.Unix())
			news = d.measure(now.Sub(lastLook)) || news || now.Sub(d.reportedAt) >= min(wire.Heartbeat, time.Duration(d.config.Poll))
			lastLook = now
		}
		if news {
			d.report()
		}
		for _, p := range d.pools {
			if report, due := p.news(); due && d.leased {
				d.network.ReportPool(wire.PoolReport{Dispatcher: d.name, Servers: p.Servers, Report: report})
			}
		}
		d.mu.Unlock()
	}
}

// look does what is due, mostly each second, and reports whether any service changed level.
func (d *Dispatcher) look(now time.Time, newSecond bool) bool {
	if expired := d.leased && now.After(d.until); expired || newSecond {
		if expired {
			d.leased = false
			d.log.Error("alarm: the manager is not heard, so the dispatcher keeps to its fallback")
		}
		d.fallBack(now)
	}
	if !newSecond {
		return false
	}
	for _, service := range d.services {
		service.look(now)
	}
	return d.followCalendar(now)
}

func (d *Dispatcher) followCalendar(now time.Time) (switched bool) {
	for _, service := range d.services {
		if service.followCalendar(now, d.switched[service.ServiceID]) {
			switched = true
			service.applyTerms(d.parts)
		}
	}
	return switched
}

// measure reports whether any demand has moved enough to tell the manager: by a
// fiftieth of itself and a thousandth of the dispatcher, or to or from nothing.
func (d *Dispatcher) measure(period time.Duration) (moved bool) {
	for _, s := range d.services {
		usage := s.lane.TakeUsage(max(period, time.Millisecond))
		s.demand = s.demand.Next(usage, d.config.Bandwidth)
		counted := monitor.Period{
			Length: usage.Period, Sent: usage.Sent, Throttled: usage.Load.Waiting > 0 && usage.Load.Backlog > 0,
			Bandwidth: usage.Guarantee, Throughput: s.state.Load().admitted.Guarantee / quantity.Throughput(s.SharedBy),
		}
		if counted.Throttled {
			counted.Wanted = int64(float64(min(s.demand.Want(), usage.Load.Ceiling)) * usage.Period.Seconds())
		}
		if s.SharedBy > 1 {
			counted.Elsewhere = s.quota.elsewhere()
		}
		s.meter.AddPeriod(counted)
		low := min(s.demand.Want(), s.reported)
		high := max(s.demand.Want(), s.reported)
		moved = moved || high-low > max(high/50, d.config.Bandwidth/1000) || low == 0 && high > 0
	}
	return moved
}

func (d *Dispatcher) report() {
	now := time.Now()
	report := wire.Report{Dispatcher: d.name, Generation: d.config.Generation, Process: d.started.UnixNano(), Clock: d.clock(now), GrantNumber: d.grant.Number, Budget: max(d.grant.Budget, d.safe)}
	for _, s := range d.services {
		s.reported = s.demand.Want()
		want := wire.Demand{ServiceID: s.ServiceID, Bandwidth: s.reported}
		if most := s.state.Load().admitted.Maximum; s.SharedBy > 1 {
			want.RequestRate = s.callRate(now.Sub(d.reportedAt))
			if most != nil {
				want.MaximumRate = most.PerSecond()
			}
		}
		if want.Bandwidth > 0 || want.RequestRate > 0 {
			report.Demands = append(report.Demands, want)
		}
	}
	d.reportedAt = now
	d.network.Report(report)
}
