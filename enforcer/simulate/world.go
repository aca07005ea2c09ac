package simulate

import (
	"math/rand/v2"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/planner"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
)

const timelinePeriods = 100

// world is one run.
type world struct {
	clock
	workload *Workload
	pools    []*pool
	// services has those with a load, in the order of their first.
	services []*service
	alarms   int
	spare    []*request
}

type pool struct {
	*config.Pool
	governor *planner.Planner
	gateways []*gateway
	servers  []*server
}

// gateway is one dispatcher's side of a pool.
type gateway struct {
	name      string
	scheduler *queue.Scheduler
	book      *session.Table
}

type service struct {
	*config.Service
	terms   *config.AdmittedService
	pool    *pool
	parts   []*part
	sources []*source

	level   *config.AdmittedLevel
	running bool
	cap     gate.Cap
	meter   *monitor.Meter
	// responses has a histogram for each class, and counts the meter's at the start and after each period.
	responses []histogram
	counts    []monitor.Counts
}

// part is a service on one dispatcher. Its sessions are nil if it has none.
type part struct {
	*gateway
	queues   *queue.Service
	sessions *session.Service
}

func newWorld(d *config.Deployment, workload *Workload, run uint64) *world {
	w := &world{clock: clock{start: workload.Start, now: workload.Start}, workload: workload}
	all := w.deploy(d)
	for i := range workload.Loads {
		s := all[workload.Loads[i].Service]
		if !slices.Contains(w.services, s) {
			w.services = append(w.services, s)
		}
		// Each load has numbers of its own, so that policies are compared on the same traffic.
		s.sources = append(s.sources, newSource(w, s, &workload.Loads[i], rand.New(rand.NewPCG(workload.Seed, run<<32|uint64(i)))))
	}
	for _, p := range w.pools {
		w.govern(p, all)
		w.startServers(p)
	}
	return w
}

// deploy sets up every service of the pools that have a load.
func (w *world) deploy(d *config.Deployment) map[config.ServiceID]*service {
	all := map[config.ServiceID]*service{}
	pools := map[string]*pool{}
	for _, managed := range d.Manager.Services {
		if pools[managed.Pool] == nil && slices.ContainsFunc(w.workload.Loads, func(l Load) bool { return l.Service == managed.ServiceID }) {
			pools[managed.Pool] = &pool{Pool: &d.Manager.Pools[slices.IndexFunc(d.Manager.Pools, func(p config.Pool) bool { return p.Name == managed.Pool })]}
			w.pools = append(w.pools, pools[managed.Pool])
		}
	}
	for i, dispatcher := range d.Dispatchers {
		for j := range dispatcher.Services {
			cfg := &dispatcher.Services[j]
			terms := &d.Admissions[i].Services[j]
			p := pools[cfg.Pool]
			if p == nil {
				continue
			}
			if all[cfg.ServiceID] == nil {
				all[cfg.ServiceID] = &service{Service: cfg, terms: terms, pool: p, meter: monitor.New(terms), responses: make([]histogram, len(terms.Classes)+1)}
			}
			s := all[cfg.ServiceID]
			gw := p.gateway(dispatcher.Name, w.now)
			own := &part{gateway: gw, queues: gw.scheduler.Add(cfg, terms)}
			s.parts = append(s.parts, own)
			if terms.Sessions.Given() {
				own.sessions = gw.book.Add(terms.Sessions, own.queues, w.now, s.meter.AddSession)
			}
		}
	}
	for _, s := range all {
		s.followCalendar(w.now)
	}
	return all
}

func (p *pool) gateway(name string, now time.Time) *gateway {
	if n := len(p.gateways); n == 0 || p.gateways[n-1].name != name {
		scheduler := queue.New(p.Pool, now)
		p.gateways = append(p.gateways, &gateway{name, scheduler, session.NewTable(p.Pool, scheduler)})
	}
	return p.gateways[len(p.gateways)-1]
}

func (s *service) followCalendar(now time.Time) {
	level, running := s.LevelAt(now, "")
	s.running = running
	if s.level == nil || s.level.Name != level.Name {
		s.level = s.terms.Level(level.Name)
		s.meter.SetLevel(*s.level)
		for _, p := range s.parts {
			p.queues.SetTerms(*s.level)
		}
	}
}

// govern has a pool's dispatchers report to its governor, and follow its plans.
func (w *world) govern(p *pool, all map[config.ServiceID]*service) {
	var names []string
	for _, gw := range p.gateways {
		names = append(names, gw.name)
	}
	p.governor = planner.New(p.Pool, names)
	if w.workload.Foresight {
		p.governor.Foresee = func(id config.ServiceID) (rate float64) {
			for _, source := range all[id].sources {
				rate += source.meanRate(w.elapsed, time.Duration(p.Cycle))
			}
			return rate
		}
		for _, gw := range p.gateways {
			w.tell(p, gw, gw.scheduler.Measure(w.now))
		}
	}
	// Reports between cycles matter only where there are dispatchers to move slots between.
	looks := max(time.Duration(p.Cycle)/time.Second, 1)
	if len(p.gateways) > 1 {
		looks *= 10
	}
	w.every((time.Duration(p.Cycle)+looks-1)/looks, func() {
		for _, gw := range p.gateways {
			gw.book.Expire(w.now)
			if report, due := gw.scheduler.ReportIfDue(w.now); due {
				w.tell(p, gw, report)
			}
		}
	})
}

func (w *world) tell(p *pool, from *gateway, report queue.Report) {
	plans, events := p.governor.HandleReport(from.name, report)
	for _, gw := range p.gateways {
		if plan, changed := plans[gw.name]; changed {
			gw.scheduler.Apply(plan, w.now)
		}
	}
	for _, event := range events {
		if event.Alarm && w.elapsed > w.workload.WarmUp {
			w.alarms++
		}
	}
}

// every does something now, and after each period.
func (w *world) every(period time.Duration, do func()) {
	t := &timer{}
	t.fire = func() {
		do()
		w.after(period, t)
	}
	t.fire()
}

func (w *world) run(progress func()) {
	tick := min(time.Second, max(w.workload.Duration/1000, time.Microsecond))
	w.every(tick, func() {
		for _, s := range w.services {
			w.look(s, min(tick, w.elapsed))
		}
	})
	for _, s := range w.services {
		for _, source := range s.sources {
			source.start()
		}
	}
	for period := range timelinePeriods + 1 {
		w.runUntil(w.workload.WarmUp + w.workload.Duration/timelinePeriods*time.Duration(period))
		for _, s := range w.services {
			if period%timelinePeriods == 0 {
				s.meter.SettleSurge()
			}
			s.counts = append(s.counts, s.meter.Counts())
			if period == 0 {
				clear(s.responses)
			}
		}
		if period > 0 {
			progress()
		}
	}
}

// look does for a service what a dispatcher does by the clock.
func (w *world) look(s *service, period time.Duration) {
	s.meter.AddPeriod(monitor.Period{Length: period, Throughput: s.level.Guarantee})
	if w.now.Second() == 0 { // calendars are to the minute
		s.followCalendar(w.now)
	}
	overdue := 0
	for _, p := range s.parts {
		overdue += p.queues.Overdue(w.now)
	}
	s.meter.SetOverdue(overdue)
	if s.running {
		s.meter.CheckUptime(func(class int) bool { return s.parts[0].scheduler.Serves(s.parts[0].queues.Flow(class), w.now) })
	}
}
