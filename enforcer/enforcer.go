// Package enforcer keeps contracts' promises on real traffic. It runs the
// manager and every dispatcher of a deployment in one process, and knows only
// the generated files, never a contract.
package enforcer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/proxy"
)

// Enforcer is a running deployment.
type Enforcer struct {
	log     *slog.Logger
	network *control.Network
	links   []*control.Link
	proxy   *proxy.Proxy
	meters  []monitor.Source

	cancel  context.CancelFunc
	running sync.WaitGroup

	stopping sync.Once
	drained  bool
}

// Start runs a deployment. When it returns, every service's address is open and
// every dispatcher has its budget.
func Start(deployment *config.Deployment, log *slog.Logger) (*Enforcer, error) {
	if err := checkRunnable(deployment); err != nil {
		return nil, err
	}
	network, err := control.Start(log)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	e := &Enforcer{log: log, network: network, cancel: cancel}
	if err := e.start(ctx, deployment); err != nil {
		e.close()
		return nil, err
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

func (e *Enforcer) start(ctx context.Context, deployment *config.Deployment) error {
	link, err := e.connect("manager")
	if err != nil {
		return err
	}
	m := manager.New(&deployment.Manager, link.Grant)
	if err := errors.Join(link.OnReport(m.Hear), link.OnPoolReport(manager.NewPools(&deployment.Manager, link.Plan, e.log).Hear)); err != nil {
		return err
	}
	e.running.Go(func() { m.Run(ctx) })

	var services []*dispatcher.Service
	for i := range deployment.Dispatchers {
		d, err := e.startDispatcher(ctx, &deployment.Dispatchers[i], &deployment.Admissions[i])
		if err != nil {
			return err
		}
		services, e.meters = append(services, d.Services()...), append(e.meters, d.Meters()...)
	}
	// Every dispatcher's file has the farm's timeouts.
	e.proxy, err = proxy.Listen(services, &deployment.Admissions[0], e.log)
	return err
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

// Metrics serves the counts of every service's objectives, in Prometheus's format.
func (e *Enforcer) Metrics() http.Handler { return monitor.Handler(e.meters) }

// Stop closes the services' addresses and lets open connections finish, at their
// contracted pace, until ctx ends. It cuts those that are left, and reports
// whether there were none. Later calls only give the same answer.
func (e *Enforcer) Stop(ctx context.Context) (drained bool) {
	e.stopping.Do(func() {
		e.drained = e.proxy.Drain(ctx) == nil
		e.close()
	})
	return e.drained
}

func (e *Enforcer) close() {
	e.cancel()
	e.running.Wait()
	for _, link := range e.links {
		link.Close()
	}
	e.network.Close()
}
