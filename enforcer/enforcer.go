// Package enforcer keeps contracts' promises on real traffic. A process runs a deployment's
// manager, one of its dispatchers, or all of them. It knows only the generated files, never a contract.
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
	// Load gives the deployment, at the start and at each reload.
	Load func() (*config.Deployment, error)
	// Manager has it be only the manager, and Dispatcher only the one of that name. With neither, it is the whole farm.
	Manager    bool
	Dispatcher string
	Network    Network
	// Bind, if it is valid, is where services listen in place of their own addresses.
	Bind netip.Addr
	// State is the folder of its ledger, spool, mail and token. It is made if need be.
	State string
	// Admin is the address of the console. If it is empty, a free port on loopback is taken.
	Admin string
	// Site is the folder that the deployment was generated from, if that is known.
	Site string
	// Statement, if set, answers the console's question of who owes what.
	Statement http.Handler
	// Log defaults to slog's own.
	Log *slog.Logger
}

// Network says how managers and dispatchers reach each other.
type Network struct {
	// URLs names NATS servers, with commas between. A manager with none has a server of its own, at Listen.
	URLs, Listen string
	// Off loopback there must be one of these, a password in the URLs, or a certificate.
	Token, CredentialsFile string
	// These are PEM files. A manager's own server, given an Authority, wants a certificate of each dispatcher.
	Certificate, Key, Authority string
}

// Enforcer is a running process.
type Enforcer struct {
	options Options
	log     *slog.Logger
	started time.Time
	link    *control.Link
	// office is nil if it is only a dispatcher, and carrier if it is only a manager.
	office  *office
	carrier *carrier
	desk

	// changing orders reloads and the stop.
	changing   sync.Mutex
	deployment atomic.Pointer[config.Deployment]
	ready      atomic.Bool
	refusal    lasterr.Value

	stopping sync.Once
	drained  bool
	stopErr  error
}

// Start runs a process. When it returns, every service's address is open.
func Start(options Options) (*Enforcer, error) {
	e := &Enforcer{options: options, log: cmp.Or(options.Log, slog.Default()), started: time.Now().Truncate(time.Second)}
	if err := e.start(); err != nil {
		return nil, errors.Join(err, e.close())
	}
	e.ready.Store(true)
	return e, nil
}

func (e *Enforcer) start() error {
	o := &e.options
	if o.Manager && o.Dispatcher != "" {
		return errors.New("a process is the manager, one dispatcher, or the whole farm")
	}
	deployment, err := e.load()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(deployment.Dispatchers, func(d config.Dispatcher) bool { return len(d.Services) > 0 }) {
		return errors.New("there is no service to run: the layout has no contract with an address that has not expired")
	}
	e.deployment.Store(deployment)
	if err := e.openState(); err != nil {
		return err
	}
	var change *proxy.Change
	if e.carrier != nil {
		change, err = e.carrier.prepare(deployment)
		if err != nil {
			return err
		}
	}
	// Nothing is recorded until all that could fail has been done.
	if e.office != nil {
		err = e.office.start(e.link, deployment)
	}
	if change != nil && err != nil {
		change.Abandon()
	} else if change != nil {
		e.carrier.start(e.link, deployment, change)
	}
	if err == nil {
		e.serveConsole()
	}
	return err
}

func (e *Enforcer) openState() (err error) {
	o := &e.options
	if o.Dispatcher == "" {
		e.office, err = openOffice(o, e.log)
		if err != nil {
			return err
		}
	}
	if !o.Manager {
		e.carrier, err = openCarrier(o, e.log)
		if err != nil {
			return err
		}
	}
	err = e.openDesk()
	if err == nil {
		e.link, err = control.Open(control.Settings(o.Network), "esla "+cmp.Or(o.Dispatcher, "manager"), e.log)
	}
	return err
}

func (e *Enforcer) load() (*config.Deployment, error) {
	deployment, err := e.options.Load()
	if err != nil {
		return nil, err
	}
	if len(deployment.Manager.Pools) == 0 {
		return nil, errors.New(`the farm has no pool, so there is no server to send traffic to; add one to the farm, like ` +
			`<Pools><Pool Name="web"><Server Address="127.0.0.1:9000"/></Pool></Pools>`)
	}
	return deployment, nil
}

// Deployment gives the one that is in force.
func (e *Enforcer) Deployment() *config.Deployment { return e.deployment.Load() }

// Reload loads the deployment again. If any of it cannot be run, all stays as it was.
// Only a service that is gone loses its connections.
func (e *Enforcer) Reload() error {
	_, err := e.reload()
	return err
}

func (e *Enforcer) reload() (admin.Reloaded, error) {
	e.changing.Lock()
	defer e.changing.Unlock()
	before := e.Deployment().Manager.Generation
	err := errors.New("the process is stopping")
	if e.ready.Load() {
		err = e.change()
	}
	e.refusal.Set(err)
	if err != nil {
		e.log.Error("alarm: the new files are refused, and the old ones stay", "generation", before, "cause", err)
		return admin.Reloaded{}, fmt.Errorf("%w\nthe new files are refused, and generation %s stays", err, before)
	}
	e.log.Info("reloaded", "generation", e.Deployment().Manager.Generation)
	return admin.Reloaded{Before: before, Generation: e.Deployment().Manager.Generation}, nil
}

func (e *Enforcer) change() error {
	deployment, err := e.load()
	var change *proxy.Change
	if err == nil && e.carrier != nil {
		change, err = e.carrier.prepare(deployment)
	}
	if err == nil && e.office != nil {
		err = e.office.reload(deployment)
	}
	if change != nil && err != nil {
		change.Abandon()
	} else if change != nil {
		change.Commit(e.carrier.host.Load(deployment, e.carrier.runs), &deployment.Admissions[0])
	}
	if err == nil {
		e.deployment.Store(deployment)
	}
	return err
}

// Stop closes the services' addresses and lets open connections finish, at their
// contracted pace, until ctx ends. It cuts those that are left, and reports
// whether there were none, and whether all records are kept. Later calls only give the same answer.
func (e *Enforcer) Stop(ctx context.Context) (drained bool, err error) {
	e.stopping.Do(func() {
		e.changing.Lock()
		e.ready.Store(false)
		e.changing.Unlock()
		e.drained = e.carrier == nil || e.carrier.proxy.Drain(ctx) == nil
		e.stopErr = e.close()
	})
	return e.drained, e.stopErr
}

func (e *Enforcer) close() (err error) {
	e.closeDesk()
	if e.carrier != nil {
		err = e.carrier.close()
	}
	if e.office != nil {
		err = errors.Join(err, e.office.close())
	}
	if e.link != nil {
		e.link.Close()
	}
	return err
}
