// Package enforcer enforces contracts on real traffic. It reads only the generated files, never a contract.
//
// A process runs a deployment's manager, one of its dispatchers, or the whole farm. It has up to three parts:
//
//   - The data plane runs dispatchers: reverse proxies that admit, queue, route and pace each service's traffic.
//   - The control plane runs the manager, which divides bandwidth and backend slots among the dispatchers, records
//     usage and violations in the ledger, and mails reports. No request ever waits for it.
//   - The admin server serves the console, the admin API, metrics and health checks.
//
// The two planes never call each other. They exchange messages over NATS, even within one process.
package enforcer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/proxy"
	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/records/admin"
)

// Options say what a process runs, where it keeps its records, and how it is reached.
type Options struct {
	// Load returns the deployment. It is called at the start, and on each reload.
	Load func() (*config.Deployment, error)
	// Manager makes the process run only the manager.
	Manager bool
	// Dispatcher makes the process run only the dispatcher of that name. With neither Manager nor Dispatcher set, the
	// process runs the whole farm.
	Dispatcher string
	Network    Network
	// Bind, if it is valid, replaces the IP address that every service listens on. Ports are unchanged.
	Bind netip.Addr
	// State is the folder for the ledger, the spool, saved mail and the admin token. It is created if necessary.
	State string
	// Admin is the listen address of the console and the admin API. The default is a free port on loopback.
	Admin string
	// Site is the folder that the deployment was generated from, if that is known.
	Site string
	// Statement, if set, serves the billing statement that the console shows.
	Statement http.Handler
	// Log defaults to slog.Default.
	Log *slog.Logger
}

// Network configures the NATS control network between managers and dispatchers.
type Network struct {
	// URLs lists NATS servers, separated by commas. A manager with no URLs runs an embedded server, which listens at
	// Listen.
	URLs, Listen string
	// An address that is not on loopback requires a Token, a CredentialsFile, a password in the URLs, or a certificate.
	Token, CredentialsFile string
	// Certificate, Key and Authority (the CA) name PEM files. An embedded server that has an Authority requires a
	// client certificate from each dispatcher.
	Certificate, Key, Authority string
}

// Enforcer is a running process. It is safe for concurrent use.
//
// Lock order: reloadMu is the outermost lock of the process. Under it, a reload takes the locks of one plane at a
// time. No goroutine holds locks of both planes.
//
//	control plane: controlPlane.mu → the recorder's locks → manager.Manager's lock, or ledger.Ledger's lock
//	data plane:    the locks that packages dispatcher and proxy declare, in the order that they state
//
// The manager's lock and the ledger's are never held together, and the spool's lock is never held with another.
type Enforcer struct {
	options Options
	log     *slog.Logger
	started time.Time
	link    *control.Link
	// controlPlane is nil in a process that is only a dispatcher, and dataPlane is nil in one that is only a manager.
	controlPlane *controlPlane
	dataPlane    *dataPlane
	adminServer  *adminServer

	// reloadMu serialises reloads, and makes Stop wait for a reload that is in progress. The three fields below are
	// changed under it once Start has returned, and can be read without it.
	reloadMu   sync.Mutex
	deployment atomic.Pointer[config.Deployment]
	// ready is true from the end of Start until Stop is called.
	ready     atomic.Bool
	reloadErr lasterr.Value

	// stopOnce guards Stop's results.
	stopOnce sync.Once
	drained  bool
	stopErr  error
}

// Start starts a process. When it returns without an error, every service is listening.
func Start(options Options) (*Enforcer, error) {
	e := &Enforcer{
		options: options,
		log:     cmp.Or(options.Log, slog.Default()),
		started: time.Now().Truncate(time.Second),
	}
	if err := e.start(); err != nil {
		return nil, errors.Join(err, e.close())
	}
	e.ready.Store(true)
	return e, nil
}

func (e *Enforcer) start() error {
	if e.options.Manager && e.options.Dispatcher != "" {
		return errors.New("a process is the manager, one dispatcher, or the whole farm")
	}
	deployment, err := e.loadDeployment()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(deployment.Dispatchers, func(d config.Dispatcher) bool { return len(d.Services) > 0 }) {
		return errors.New("there is no service to run: the layout has no contract with an address that has not expired")
	}
	e.deployment.Store(deployment)
	if err := e.open(); err != nil {
		return err
	}
	listeners, err := e.prepareListeners(deployment)
	if err != nil {
		return err
	}
	// The control plane writes to the ledger, so it starts only after everything else that can fail has succeeded.
	if e.controlPlane != nil {
		if err := e.controlPlane.start(e.link, deployment); err != nil {
			abandon(listeners)
			return err
		}
	}
	if e.dataPlane != nil {
		e.dataPlane.start(e.link, deployment, listeners)
	}
	e.adminServer.serve(e.consoleHandler())
	return nil
}

// open opens the process's files, its admin address and its link to the control network.
func (e *Enforcer) open() (err error) {
	options := &e.options
	if options.Dispatcher == "" {
		e.controlPlane, err = openControlPlane(options, e.log)
		if err != nil {
			return err
		}
	}
	if !options.Manager {
		e.dataPlane, err = openDataPlane(options, e.log)
		if err != nil {
			return err
		}
	}
	e.adminServer, err = openAdminServer(options)
	if err != nil {
		return err
	}
	name := "esla " + cmp.Or(options.Dispatcher, "manager")
	e.link, err = control.Open(control.Settings(options.Network), name, e.log)
	return err
}

func (e *Enforcer) loadDeployment() (*config.Deployment, error) {
	deployment, err := e.options.Load()
	if err != nil {
		return nil, err
	}
	if len(deployment.Manager.Pools) == 0 {
		return nil, errors.New(`the farm has no pool, so there is no server to send traffic to; ` +
			`add one to the farm, like <Pools><Pool Name="web"><Server Address="127.0.0.1:9000"/></Pool></Pools>`)
	}
	return deployment, nil
}

// prepareListeners opens a deployment's new addresses, without serving them yet. It returns nil if the process has no
// data plane.
func (e *Enforcer) prepareListeners(deployment *config.Deployment) (*proxy.Change, error) {
	if e.dataPlane == nil {
		return nil, nil
	}
	return e.dataPlane.prepare(deployment)
}

// abandon undoes prepareListeners.
func abandon(listeners *proxy.Change) {
	if listeners != nil {
		listeners.Abandon()
	}
}

// Deployment returns the deployment that is in force.
func (e *Enforcer) Deployment() *config.Deployment { return e.deployment.Load() }

// Console returns the URL of the process's web console.
func (e *Enforcer) Console() string { return "http://" + e.adminServer.address() + "/" }

// Reload loads the deployment again, and puts it in force. If any part of it cannot be run, nothing changes. Only a
// service that has been removed loses its connections.
func (e *Enforcer) Reload() error {
	_, err := e.reload()
	return err
}

func (e *Enforcer) reload() (admin.Reloaded, error) {
	e.reloadMu.Lock()
	defer e.reloadMu.Unlock()
	before := e.Deployment().Manager.Generation
	err := e.replaceDeployment()
	e.reloadErr.Set(err)
	if err != nil {
		e.log.Error("alarm: the new files are refused, and the old ones stay", "generation", before, "cause", err)
		return admin.Reloaded{}, fmt.Errorf("%w\nthe new files are refused, and generation %s stays", err, before)
	}
	after := e.Deployment().Manager.Generation
	e.log.Info("reloaded", "generation", after)
	return admin.Reloaded{Before: before, Generation: after}, nil
}

// replaceDeployment loads the deployment and applies it to both planes, or to neither. The caller holds reloadMu.
func (e *Enforcer) replaceDeployment() error {
	if !e.ready.Load() {
		return errors.New("the process is stopping")
	}
	deployment, err := e.loadDeployment()
	if err != nil {
		return err
	}
	listeners, err := e.prepareListeners(deployment)
	if err != nil {
		if e.controlPlane == nil { // A manager in another process may have taken the new files.
			e.dataPlane.host.MarkUnserved(deployment)
		}
		return err
	}
	if e.controlPlane != nil {
		if err := e.controlPlane.reload(deployment); err != nil {
			abandon(listeners)
			return err
		}
	}
	if e.dataPlane != nil {
		e.dataPlane.reload(deployment, listeners)
	}
	e.deployment.Store(deployment)
	return nil
}

// Stop shuts the process down gracefully. It stops listening, and lets open connections finish at their contracted
// rates until ctx ends. It then closes those that remain, and drained reports whether there were none. An error means
// that some records could not be saved. Later calls return the same results.
func (e *Enforcer) Stop(ctx context.Context) (drained bool, err error) {
	e.stopOnce.Do(func() {
		e.reloadMu.Lock()
		e.ready.Store(false)
		e.reloadMu.Unlock()
		e.drained = true
		if e.dataPlane != nil {
			drainErr := e.dataPlane.proxy.Drain(ctx)
			e.drained = drainErr == nil
		}
		e.stopErr = e.close()
	})
	return e.drained, e.stopErr
}

// close closes whichever parts are open. The data plane goes before the control plane, which takes its last samples.
func (e *Enforcer) close() (err error) {
	if e.adminServer != nil {
		e.adminServer.close()
	}
	if e.dataPlane != nil {
		err = e.dataPlane.close()
	}
	if e.controlPlane != nil {
		err = errors.Join(err, e.controlPlane.close())
	}
	if e.link != nil {
		e.link.Close()
	}
	return err
}
