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
	if err := link.OnReport(m.Hear); err != nil {
		return err
	}
	e.running.Go(func() { m.Run(ctx) })

	var services []*dispatcher.Service
	for i := range deployment.Dispatchers {
		d, err := e.startDispatcher(ctx, &deployment.Dispatchers[i], &deployment.Admissions[i])
		if err != nil {
			return err
		}
		services = append(services, d.Services()...)
	}
	// Every dispatcher's file has all the farm's pools.
	e.proxy, err = proxy.Listen(services, deployment.Dispatchers[0].Pools, e.log)
	return err
}

// startDispatcher returns once the manager has answered it.
func (e *Enforcer) startDispatcher(ctx context.Context, cfg *config.Dispatcher, admission *config.Admission) (*dispatcher.Dispatcher, error) {
	link, err := e.connect("dispatcher " + cfg.Name)
	if err != nil {
		return nil, err
	}
	d := dispatcher.New(ctx, cfg, admission, link.Report, e.log)
	waiting, granted := context.WithTimeout(ctx, 30*time.Second)
	defer granted()
	err = link.OnGrant(cfg.Name, func(grant control.Grant) {
		d.Accept(grant)
		granted()
	})
	if err != nil {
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
