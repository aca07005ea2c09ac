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

// network joins a manager and two dispatchers, as if on hosts of their own. Each message takes delay to arrive.
type network struct {
	ctx        context.Context
	deployment *config.Deployment
	delay      time.Duration
	log        *slog.Logger
	hosts      map[string]*dispatcher.Host
	// instances has each service on each dispatcher, named as "service dispatcher".
	instances map[string]*dispatcher.Service

	// mu guards the fields below.
	mu          sync.Mutex
	manager     *manager.Manager
	stopManager context.CancelFunc
	partitioned map[string]bool
	grants      map[string]func(wire.Grant)
	plans       map[string]func(queue.Plan)
	inFlight    chan message
}

type message struct {
	dispatcher string
	due        time.Time
	arrive     func()
}

// deploy returns a deployment for the manager's files. admitted has an entry for each service.
func deploy(cfg config.Manager, admitted []config.AdmittedService) *config.Deployment {
	cfg.Poll = config.Duration(time.Hour)
	d := &config.Deployment{Manager: cfg}
	for _, managed := range cfg.Dispatchers {
		dispatcherFile := config.Dispatcher{ManagedDispatcher: managed, Poll: cfg.Poll, Pools: cfg.Pools}
		admission := config.Admission{MinimumConnectionBandwidth: mB / 10}
		for i, s := range cfg.Services {
			admitted[i].ServiceID = s.ServiceID
			if slices.Contains(s.Dispatchers, managed.Name) {
				service := config.Service{Terms: s.Terms, SharedBy: len(s.Dispatchers), Protocol: config.HTTP}
				dispatcherFile.Services = append(dispatcherFile.Services, service)
				admission.Services = append(admission.Services, admitted[i])
			}
		}
		d.Dispatchers = append(d.Dispatchers, dispatcherFile)
		d.Admissions = append(d.Admissions, admission)
	}
	return d
}

func startNetwork(ctx context.Context, deployment *config.Deployment, delay time.Duration, log *slog.Logger) *network {
	n := &network{
		ctx:         ctx,
		deployment:  deployment,
		delay:       delay,
		log:         log,
		hosts:       map[string]*dispatcher.Host{},
		instances:   map[string]*dispatcher.Service{},
		partitioned: map[string]bool{},
		grants:      map[string]func(wire.Grant){},
		plans:       map[string]func(queue.Plan){},
		inFlight:    make(chan message, 10_000),
	}
	n.startManager()
	for _, name := range []string{left, right} {
		n.hosts[name] = dispatcher.NewHost(ctx, n, wire.Retained{}, log)
		n.load(name, deployment)
	}
	go n.deliver()
	return n
}

func (n *network) load(name string, deployment *config.Deployment) {
	for _, s := range n.hosts[name].Load(deployment, func(other string) bool { return other == name }) {
		n.instances[s.ServiceID.Service+" "+name] = s
	}
}

func (n *network) startManager() {
	n.mu.Lock()
	defer n.mu.Unlock()
	var ctx context.Context
	ctx, n.stopManager = context.WithCancel(n.ctx)
	n.manager = manager.New(n.deployment, n, n.log)
	go n.manager.Run(ctx)
}

func (n *network) killManager() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.stopManager()
	n.partitioned[left] = true
	n.partitioned[right] = true
}

func (n *network) setPartitioned(partitioned bool, names ...string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, name := range names {
		n.partitioned[name] = partitioned
	}
}

func (n *network) deliver() {
	for {
		select {
		case <-n.ctx.Done():
			return
		case m := <-n.inFlight:
			time.Sleep(time.Until(m.due))
			n.mu.Lock()
			if !n.partitioned[m.dispatcher] {
				m.arrive()
			}
			n.mu.Unlock()
		}
	}
}

func (n *network) send(dispatcher string, arrive func()) {
	n.inFlight <- message{dispatcher: dispatcher, due: time.Now().Add(n.delay), arrive: arrive}
}

func (n *network) Report(r wire.Report) {
	n.send(r.Dispatcher, func() { n.manager.HandleReport(r) })
}
func (n *network) ReportPool(r wire.PoolReport) {
	n.send(r.Dispatcher, func() { n.manager.HandlePoolReport(r) })
}
func (n *network) Grant(name string, g wire.Grant) { n.send(name, func() { n.grants[name](g) }) }
func (n *network) Plan(name string, p queue.Plan)  { n.send(name, func() { n.plans[name](p) }) }

func (n *network) SubscribeDispatcher(
	_ context.Context,
	name string,
	grant func(wire.Grant),
	plan func(queue.Plan),
) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.grants[name] = grant
	n.plans[name] = plan
	return nil
}
