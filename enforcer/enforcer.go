// Package enforcer keeps contracts' promises on real traffic. It runs the
// manager and every dispatcher of a deployment in one process, and knows only
// the generated files, never a contract.
package enforcer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/proxy"
)

// Enforcer is a running deployment.
type Enforcer struct {
	log     *slog.Logger
	network *control.Network
	links   []*control.Link
	proxy   *proxy.Proxy
	office
	manager     *manager.Manager
	pools       *manager.Pools
	dispatchers []*dispatcher.Dispatcher

	cancel  context.CancelFunc
	running sync.WaitGroup

	stopping sync.Once
	drained  bool
	stopErr  error
}

// Options say where an enforcer keeps its records, and how it is reached.
type Options struct {
	// State is the folder of the ledger, the mail and the token. It is made if need be.
	State string
	// Admin is the address of the console. If it is empty, a free port on loopback is taken.
	Admin string
	// Site is the folder that the deployment was generated from, if that is known.
	Site string
	Log  *slog.Logger
}

// Start runs a deployment. When it returns, every service's address is open and
// every dispatcher has its budget.
func Start(deployment *config.Deployment, options Options) (*Enforcer, error) {
	if err := checkRunnable(deployment); err != nil {
		return nil, err
	}
	network, err := control.Start(options.Log)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	e := &Enforcer{log: options.Log, network: network, cancel: cancel}
	if err := e.start(ctx, deployment, options); err != nil {
		return nil, errors.Join(err, e.close())
	}
	return e, nil
}

func checkRunnable(deployment *config.Deployment) error {
	if !slices.ContainsFunc(deployment.Dispatchers, func(d config.Dispatcher) bool { return len(d.Pools) > 0 }) {
		return errors.New(`the farm has no pool, so there is no server to send traffic to; add one to the farm, like ` +
			`<Pools><Pool Name="web"><Server Address="127.0.0.1:9000"/></Pool></Pools>`)
	}
	if !slices.ContainsFunc(deployment.Dispatchers, func(d config.Dispatcher) bool { return len(d.Services) > 0 }) {
		return errors.New("there is no service to run: the layout has no contract with an address that has not expired")
	}
	return nil
}

func (e *Enforcer) start(ctx context.Context, deployment *config.Deployment, options Options) error {
	if err := e.openOffice(deployment, options); err != nil {
		return err
	}
	link, err := e.connect("manager")
	if err != nil {
		return err
	}
	e.manager, e.pools = manager.New(&deployment.Manager, link.Grant), manager.NewPools(&deployment.Manager, link.Plan, e.log)
	if err := errors.Join(link.OnReport(e.manager.Hear), link.OnPoolReport(e.pools.Hear)); err != nil {
		return err
	}
	e.running.Go(func() { e.manager.Run(ctx) })

	var services []*dispatcher.Service
	for i := range deployment.Dispatchers {
		d, err := e.startDispatcher(ctx, &deployment.Dispatchers[i], &deployment.Admissions[i])
		if err != nil {
			return err
		}
		services, e.dispatchers = append(services, d.Services()...), append(e.dispatchers, d)
	}
	// Every dispatcher's file has the farm's timeouts.
	listening, err := proxy.Listen(services, &deployment.Admissions[0], e.log)
	if err != nil {
		return err
	}
	// The run is recorded only once it can serve, and serves only at the levels that it has resumed.
	if err := e.startOffice(ctx, deployment, options, services); err != nil {
		return errors.Join(err, listening.Drain(ctx))
	}
	e.proxy = listening
	e.proxy.Serve()
	e.ready.Store(true)
	return nil
}

func (e *Enforcer) obey(orders control.Orders) {
	for _, d := range e.dispatchers {
		d.Obey(orders)
	}
	e.manager.Obey(orders)
	e.pools.Obey(orders)
}

// startDispatcher returns once the manager has answered it.
func (e *Enforcer) startDispatcher(ctx context.Context, cfg *config.Dispatcher, admission *config.Admission) (*dispatcher.Dispatcher, error) {
	link, err := e.connect("dispatcher " + cfg.Name)
	if err != nil {
		return nil, err
	}
	d := dispatcher.New(ctx, cfg, admission, dispatcher.Outbox{Bandwidth: link.Report, Pool: link.ReportPool}, e.log)
	waiting, granted := context.WithTimeout(ctx, 30*time.Second)
	defer granted()
	err = link.OnGrant(cfg.Name, func(grant control.Grant) {
		d.Accept(grant)
		granted()
	})
	if err = errors.Join(err, link.OnPlan(cfg.Name, d.Follow)); err != nil {
		return nil, err
	}
	e.running.Go(func() { d.Run(ctx) })
	if <-waiting.Done(); errors.Is(waiting.Err(), context.DeadlineExceeded) {
		return nil, fmt.Errorf("the manager gave dispatcher %s no budget", cfg.Name)
	}
	return d, nil
}

func (e *Enforcer) connect(name string) (*control.Link, error) {
	link, err := e.network.Connect(name)
	if err == nil {
		e.links = append(e.links, link)
	}
	return link, err
}

// Stop closes the services' addresses and lets open connections finish, at their
// contracted pace, until ctx ends. It cuts those that are left, and reports
// whether there were none, and whether the ledger has everything. Later calls only give the same answer.
func (e *Enforcer) Stop(ctx context.Context) (drained bool, err error) {
	e.stopping.Do(func() {
		e.ready.Store(false)
		e.drained = e.proxy.Drain(ctx) == nil
		e.stopErr = e.close()
	})
	return e.drained, e.stopErr
}

func (e *Enforcer) close() error {
	e.cancel()
	e.running.Wait()
	if e.proxy != nil {
		e.proxy.AwaitCut()
	}
	for _, d := range e.dispatchers {
		d.Settle()
	}
	for _, link := range e.links {
		link.Close()
	}
	e.network.Close()
	return e.closeOffice()
}
