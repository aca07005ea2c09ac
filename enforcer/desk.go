package enforcer

import (
	"cmp"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"sync"
	"time"

	"example.com/esla/enforcer/internal/console"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/recorder"
	"example.com/esla/internal/base/database"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
)

// desk is where a process is looked at and steered.
type desk struct {
	token    string
	listener net.Listener
	console  *http.Server
	// closed ends the attempts to write its token and address, which posting waits for.
	closed  chan struct{}
	posting sync.WaitGroup
}

func (e *Enforcer) openDesk() (err error) {
	e.token, err = admin.Token(e.options.State)
	if err != nil {
		return err
	}
	e.listener, err = net.Listen("tcp", cmp.Or(e.options.Admin, "127.0.0.1:0"))
	if err != nil {
		return fmt.Errorf("the console cannot listen: %w; give --admin another address", err)
	}
	post := func() error { return admin.WriteAccess(e.options.State, e.token, e.address()) }
	e.closed = make(chan struct{})
	if err := post(); !database.IsDiskFault(err) {
		return err
	}
	e.posting.Go(func() {
		for post() != nil {
			select {
			case <-e.closed:
				return
			case <-time.After(time.Second):
			}
		}
	})
	return nil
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

func (e *Enforcer) term() *term {
	if e.office == nil {
		return nil
	}
	return e.office.term.Load()
}

func (e *Enforcer) serveConsole() {
	meters := func() []monitor.Source { return nil }
	if e.carrier != nil {
		meters = e.carrier.host.Meters
	}
	e.console = &http.Server{ReadHeaderTimeout: time.Minute, IdleTimeout: 5 * time.Minute, Handler: console.Handler(console.Setup{
		Status: e.status, Ready: e.ready.Load, Reload: e.reload, Token: e.token, Statement: e.options.Statement, Metrics: monitor.Handler(meters, console.Gauges(e.status)),
		Recorder: func() *recorder.Recorder { return cmp.Or(e.term(), &term{}).steward },
	})}
	go func() { _ = e.console.Serve(e.listener) }() // until it is closed
}

func (e *Enforcer) status() admin.Status {
	status := admin.Status{
		Role: admin.OneDispatcher, Now: time.Now().Truncate(time.Second), Started: e.started,
		Alarms: []string{}, Services: []admin.Service{}, Dispatchers: []admin.Dispatcher{}, Pools: []admin.Pool{}, Violations: []admin.Violation{}, Events: []admin.Event{}, Overrides: []record.Override{},
	}
	alarm := func(what string, err error) {
		if err != nil {
			status.Alarms = append(status.Alarms, what+": "+err.Error())
		}
	}
	if t := e.term(); t != nil {
		status = t.steward.Status()
		status.Dispatchers, status.Pools = t.manager.Status()
		if status.Outbox > 0 {
			alarm("reports cannot be sent", t.courier.Failure())
		}
		if e.carrier == nil { // a whole farm ends the dispatchers that its files drop
			status.Alarms = append(status.Alarms, t.manager.Alarms()...)
		}
		status.Role = map[bool]admin.Role{true: admin.ActiveManager, false: admin.WholeFarm}[e.carrier == nil]
	} else if e.office != nil {
		status.Role = admin.StandbyManager
		status.Active = *cmp.Or(e.office.active.Load(), new(""))
		alarm("this manager cannot be active", e.office.trouble.Get())
	}
	if e.carrier != nil {
		var failure error
		status.Spooled, failure = e.carrier.spool.Status()
		if len(status.Dispatchers) == 0 {
			status.Dispatchers = e.carrier.host.Status()
		}
		alarm("samples cannot be written", failure)
	}
	alarm("the control network cannot be reached", e.link.Failure())
	alarm("the last reload was refused", e.refusal.Get())
	for _, d := range status.Dispatchers {
		if !d.Leased {
			status.Alarms = append(status.Alarms, "the dispatcher "+d.Name+" and the manager do not hear each other")
		} else if d.Stale {
			status.Alarms = append(status.Alarms, "the dispatcher "+d.Name+" runs other files than the manager")
		}
	}
	status.Generation = e.Deployment().Manager.Generation
	return status
}

func (e *Enforcer) closeDesk() {
	if e.console != nil {
		e.console.Close()
	}
	if e.listener != nil {
		close(e.closed)
		e.posting.Wait()
		e.listener.Close()
		os.RemoveAll(filepath.Join(e.options.State, admin.AddressFile))
	}
}
