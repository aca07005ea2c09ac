package dispatcher_test

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
)

// network has a manager, and two dispatchers as if on hosts of their own. Its messages take a while.
type network struct {
	life       context.Context
	deployment *config.Deployment
	delay      time.Duration
	log        *slog.Logger
	hosts      map[string]*dispatcher.Host
	// parts has each service's, as "name dispatcher".
	parts map[string]*dispatcher.Service

	mu          sync.Mutex
	manager     *manager.Manager
	stopManager context.CancelFunc
	cut         map[string]bool
	grants      map[string]func(wire.Grant)
	plans       map[string]func(queue.Plan)
	line        chan message
}

type message struct {
	dispatcher string
	due        time.Time
	arrive     func()
}

// deploy gives the dispatchers' files for a manager's. admitted has an entry for each service.
func deploy(cfg config.Manager, admitted []config.AdmittedService) *config.Deployment {
	cfg.Poll = config.Duration(time.Hour)
	d := &config.Deployment{Manager: cfg}
	for _, managed := range cfg.Dispatchers {
		own := config.Dispatcher{ManagedDispatcher: managed, Poll: cfg.Poll, Pools: cfg.Pools}
		admission := config.Admission{MinimumConnectionBandwidth: mB / 10}
		for i, s := range cfg.Services {
			admitted[i].ServiceID = s.ServiceID
			if slices.Contains(s.Dispatchers, managed.Name) {
				own.Services = append(own.Services, config.Service{Terms: s.Terms, SharedBy: len(s.Dispatchers), Protocol: config.HTTP})
				admission.Services = append(admission.Services, admitted[i])
			}
		}
		d.Dispatchers = append(d.Dispatchers, own)
		d.Admissions = append(d.Admissions, admission)
	}
	return d
}

func startNetwork(ctx context.Context, deployment *config.Deployment, delay time.Duration, log *slog.Logger) *network {
	n := &network{
		life: ctx, deployment: deployment, delay: delay, log: log, hosts: map[string]*dispatcher.Host{}, parts: map[string]*dispatcher.Service{},
		cut: map[string]bool{}, grants: map[string]func(wire.Grant){}, plans: map[string]func(queue.Plan){}, line: make(chan message, 10_000),
	}
	n.startManager()
	for _, name := range []string{left, right} {
		n.hosts[name] = dispatcher.NewHost(ctx, n, nil, log)
		n.load(name, deployment)
	}
	go n.carry()
	return n
}

func (n *network) load(name string, deployment *config.Deployment) {
	for _, s := range n.hosts[name].Load(deployment, func(other string) bool { return other == name }) {
		n.parts[s.ServiceID.Service+" "+name] = s
	}
}

func (n *network) startManager() {
	n.mu.Lock()
	defer n.mu.Unlock()
	var ctx context.Context
	ctx, n.stopManager = context.WithCancel(n.life)
	n.manager = manager.New(n.deployment, n, n.log)
	go n.manager.Run(ctx)
}

func (n *network) killManager() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.stopManager()
	n.cut[left] = true
	n.cut[right] = true
}

func (n *network) setCut(cut bool, names ...string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, name := range names {
		n.cut[name] = cut
	}
}

func (n *network) carry() {
	for {
		select {
		case <-n.life.Done():
			return
		case m := <-n.line:
			time.Sleep(time.Until(m.due))
			n.mu.Lock()
			if !n.cut[m.dispatcher] {
				m.arrive()
			}
			n.mu.Unlock()
		}
	}
}

func (n *network) send(dispatcher string, arrive func()) {
	n.line <- message{dispatcher, time.Now().Add(n.delay), arrive}
}

func (n *network) Report(r wire.Report) {
	n.send(r.Dispatcher, func() { n.manager.HandleReport(r) })
}
func (n *network) ReportPool(r wire.PoolReport) {
	n.send(r.Dispatcher, func() { n.manager.HandlePoolReport(r) })
}
func (n *network) Grant(name string, g wire.Grant) { n.send(name, func() { n.grants[name](g) }) }
func (n *network) Plan(name string, p queue.Plan)  { n.send(name, func() { n.plans[name](p) }) }

func (n *network) SubscribeDispatcher(_ context.Context, name string, grant func(wire.Grant), plan func(queue.Plan)) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.grants[name] = grant
	n.plans[name] = plan
	return nil
}
