// Package dispatcher keeps the promises of the services on one dispatcher: it
// follows their calendars, admits, queues and paces their requests, and tells the
// manager what they want.
package dispatcher

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/model/quantity"
)

// lookEvery is how often demand is measured. It is reported when it has changed,
// so the poll interval only matters while nothing does.
const lookEvery = 20 * time.Millisecond

// Dispatcher carries some services within a budget that the manager sets.
type Dispatcher struct {
	config   *config.Dispatcher
	pacer    *pace.Pacer
	services []*Service
	pools    map[string]*pool
	outbox   Outbox
	log      *slog.Logger

	mu       sync.Mutex // guards parts and switched, and orders changes to the services' terms
	parts    map[config.ServiceID]control.Part
	switched map[config.ServiceID]string
}

// Outbox is where a dispatcher's reports go.
type Outbox struct {
	Bandwidth func(control.Report)
	Pool      func(control.PoolReport)
}

// New makes a dispatcher. When ctx ends,
// its services' connections are cut.
func New(ctx context.Context, cfg *config.Dispatcher, admission *config.Admission, outbox Outbox, log *slog.Logger) *Dispatcher {
	d := &Dispatcher{config: cfg, pacer: pace.New(cfg.Bandwidth), pools: map[string]*pool{}, outbox: outbox, log: log.With("dispatcher", cfg.Name)}
	for i := range cfg.Services {
		name := cfg.Services[i].Pool
		if d.pools[name] == nil {
			d.pools[name] = newPool(ctx, &cfg.Pools[slices.IndexFunc(cfg.Pools, func(p config.Pool) bool { return p.Name == name })], d.log)
		}
		d.services = append(d.services, d.newService(ctx, &cfg.Services[i], admission, &admission.Services[i]))
	}
	return d
}

// Services lists the dispatcher's services, in the order of its config.
func (d *Dispatcher) Services() []*Service { return d.services }

// Accept takes the manager's grant.
func (d *Dispatcher) Accept(grant control.Grant) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.parts = make(map[config.ServiceID]control.Part, len(grant.Parts))
	for _, part := range grant.Parts {
		d.parts[part.ServiceID] = part
	}
	for _, service := range d.services {
		if service.SharedBy > 1 {
			service.applyTerms(d.parts)
		}
	}
	d.pacer.SetBudget(grant.Budget)
}

// Obey takes the levels that services are switched to.
func (d *Dispatcher) Obey(orders control.Orders) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.switched = orders.Levels
	d.followCalendar(time.Now())
}

// Follow takes the manager's plan for a pool.
func (d *Dispatcher) Follow(plan queue.Plan) {
	if p := d.pools[plan.Pool]; p != nil {
		p.apply(plan)
	}
}

// Settle ends the sessions and the surge intervals in progress, so that they are counted. Run must have ended.
func (d *Dispatcher) Settle() {
	for _, p := range d.pools {
		p.mu.Lock()
		p.book.Tidy(time.Now().AddDate(200, 0, 0))
		p.mu.Unlock()
	}
	d.measure(lookEvery)
	for _, s := range d.services {
		s.meter.SettleSurge()
	}
}

// Meters lists the counts of the dispatcher's services.
func (d *Dispatcher) Meters() (sources []monitor.Source) {
	for _, s := range d.services {
		sources = append(sources, monitor.Source{Dispatcher: d.config.Name, ServiceID: s.ServiceID, Meter: s.meter})
	}
	return sources
}

// Run follows the calendar and reports demand until ctx ends.
func (d *Dispatcher) Run(ctx context.Context) {
	look, poll := time.NewTicker(lookEvery), time.NewTicker(time.Duration(d.config.Poll))
	defer look.Stop()
	defer poll.Stop()
	lastLook := time.Now()
	for news := true; ; {
		if news {
			d.sendReport()
		}
		for _, p := range d.pools {
			if report, due := p.news(); due {
				d.outbox.Pool(control.PoolReport{Dispatcher: d.config.Name, Report: report})
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
			news = true
		case <-look.C:
			now := time.Now()
			switched := now.Unix() != lastLook.Unix() && d.look(now)
			news = d.measure(now.Sub(lastLook)) || switched
			lastLook = now
		}
	}
}

// look does what is due each second, and reports whether any service changed level.
func (d *Dispatcher) look(now time.Time) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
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
			Length: usage.Period, Sent: usage.Sent, HeldBack: usage.Load.Waiting > 0 && usage.Load.Backlog > 0,
			Bandwidth: usage.Guarantee, Throughput: s.state.Load().admitted.Guarantee / quantity.Throughput(s.SharedBy),
		}
		if counted.HeldBack {
			counted.Wanted = int64(float64(min(s.demand.Want(), usage.Load.Ceiling)) * usage.Period.Seconds())
		}
		s.meter.Pass(counted)
		low, high := min(s.demand.Want(), s.reported), max(s.demand.Want(), s.reported)
		moved = moved || high-low > max(high/50, d.config.Bandwidth/1000) || low == 0 && high > 0
	}
	return moved
}

func (d *Dispatcher) sendReport() {
	report := control.Report{Dispatcher: d.config.Name}
	for _, s := range d.services {
		if s.reported = s.demand.Want(); s.reported > 0 {
			report.Wants = append(report.Wants, control.Want{ServiceID: s.ServiceID, Bandwidth: s.reported})
		}
	}
	d.outbox.Bandwidth(report)
}
