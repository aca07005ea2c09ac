package manager

import (
	"log/slog"
	"slices"
	"sync"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/govern"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/internal/admin"
)

// Pools plans every pool, as the dispatchers report on it.
type Pools struct {
	mu        sync.Mutex
	governors map[string]*govern.Governor
	plan      func(dispatcher string, plan queue.Plan)
	log       *slog.Logger
}

// NewPools makes a planner that sends its plans through plan.
func NewPools(cfg *config.Manager, plan func(dispatcher string, plan queue.Plan), log *slog.Logger) *Pools {
	users := map[string][]string{}
	for _, service := range cfg.Services {
		for _, name := range service.Dispatchers {
			if !slices.Contains(users[service.Pool], name) {
				users[service.Pool] = append(users[service.Pool], name)
			}
		}
	}
	p := &Pools{governors: map[string]*govern.Governor{}, plan: plan, log: log}
	for i, pool := range cfg.Pools {
		p.governors[pool.Name] = govern.New(&cfg.Pools[i], users[pool.Name])
	}
	return p
}

// Obey takes the shares and weights that are overridden, from the next cycle on.
func (p *Pools) Obey(orders control.Orders) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for name, governor := range p.governors {
		governor.Override(orders.Shares, orders.Weights[name])
	}
}

// Status says how a pool stands.
func (p *Pools) Status(name string) admin.Pool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.governors[name].Status()
}

// Hear takes a report.
func (p *Pools) Hear(report control.PoolReport) {
	p.mu.Lock()
	defer p.mu.Unlock()
	governor := p.governors[report.Pool]
	if governor == nil {
		return
	}
	plans, events := governor.Hear(report.Dispatcher, report.Report)
	for dispatcher, plan := range plans {
		p.plan(dispatcher, plan)
	}
	for _, event := range events {
		log := p.log.With("pool", report.Pool)
		if event.Server != "" {
			log = log.With("server", event.Server)
		}
		if id := event.Class; id.Service != "" {
			log = log.With("contract", id.Contract, "service", id.Service, "class", id.Class)
		}
		if event.Alarm {
			log.Error("alarm: " + event.What)
		} else {
			log.Info(event.What)
		}
	}
}
