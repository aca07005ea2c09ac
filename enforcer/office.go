package enforcer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/console"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/mail"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/steward"
	"example.com/esla/internal/admin"
	"example.com/esla/internal/ledger"
)

// office is the side of an enforcer that keeps records and is looked at. No request waits for any of it.
type office struct {
	state    string
	token    string
	ledger   *ledger.Ledger
	courier  *mail.Courier
	steward  *steward.Steward
	listener net.Listener
	console  *http.Server
	ready    atomic.Bool
}

// openOffice does all that could fail before anything is served.
func (e *Enforcer) openOffice(deployment *config.Deployment, options Options) (err error) {
	if e.ledger, err = ledger.Create(options.State); err != nil {
		return err
	}
	e.state = options.State
	if e.token, err = admin.Token(e.state); err != nil {
		return err
	}
	if e.courier, err = mail.NewCourier(deployment.Reports.Mail, e.ledger, e.state, e.log); err != nil {
		return err
	}
	if e.listener, err = net.Listen("tcp", cmp.Or(options.Admin, "127.0.0.1:0")); err != nil {
		return fmt.Errorf("the console cannot listen: %w", err)
	}
	return os.WriteFile(filepath.Join(e.state, admin.AddressFile), []byte(e.address()+"\n"), 0o644)
}

// address gives loopback for a console that listens everywhere.
func (e *Enforcer) address() string {
	at := e.listener.Addr().(*net.TCPAddr).AddrPort()
	if at.Addr().IsUnspecified() {
		at = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), at.Port())
	}
	return at.String()
}

// Console gives the address of its web page.
func (e *Enforcer) Console() string { return "http://" + e.address() + "/" }

func (e *Enforcer) startOffice(ctx context.Context, deployment *config.Deployment, options Options, services []*dispatcher.Service) (err error) {
	setup := steward.Setup{Deployment: deployment, Sources: map[config.ServiceID][]steward.Source{}, Ledger: e.ledger, Site: options.Site, Obey: e.obey, Log: e.log}
	for _, service := range services {
		setup.Sources[service.ServiceID] = append(setup.Sources[service.ServiceID], service.Counts)
	}
	if e.steward, err = steward.New(setup, time.Now()); err != nil {
		return fmt.Errorf("the ledger in %s: %w", e.state, err)
	}
	e.running.Go(func() { e.steward.Run(ctx) })
	e.running.Go(func() { e.courier.Run(ctx) })
	var meters []monitor.Source
	for _, d := range e.dispatchers {
		meters = append(meters, d.Meters()...)
	}
	status := func() admin.Status { return e.status(&deployment.Manager) }
	e.console = &http.Server{ReadHeaderTimeout: time.Minute, IdleTimeout: 5 * time.Minute, Handler: console.Handler(console.Setup{
		Steward: e.steward, Status: status, Ready: e.ready.Load, Token: e.token, Metrics: monitor.Handler(meters, console.Gauges(status)),
	})}
	go func() { _ = e.console.Serve(e.listener) }() // until it is closed
	return nil
}

func (e *Enforcer) status(manager *config.Manager) admin.Status {
	status, budgets := e.steward.Status(), e.manager.Budgets()
	for i, d := range manager.Dispatchers {
		overridden := slices.ContainsFunc(status.Overrides, func(o ledger.Override) bool { return o.Dispatcher == d.Name })
		status.Dispatchers = append(status.Dispatchers, admin.Dispatcher{Name: d.Name, Limit: int64(d.Bandwidth), Budget: int64(budgets[i]), Overridden: overridden})
	}
	for _, pool := range manager.Pools {
		status.Pools = append(status.Pools, e.pools.Status(pool.Name))
	}
	if err := e.courier.Failure(); err != nil && status.Outbox > 0 {
		status.Alarms = append(status.Alarms, "reports cannot be sent: "+err.Error())
	}
	return status
}

func (e *Enforcer) closeOffice() (err error) {
	if e.console != nil {
		e.console.Close()
	}
	if e.listener != nil {
		e.listener.Close()
		os.RemoveAll(filepath.Join(e.state, admin.AddressFile))
	}
	if e.steward != nil {
		if err = e.steward.Finish(); err != nil {
			err = fmt.Errorf("the last records could not be written to the ledger, and are lost: %w", err)
		}
	}
	if e.ledger != nil {
		err = errors.Join(err, e.ledger.Close())
	}
	return err
}
