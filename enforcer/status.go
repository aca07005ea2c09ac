package enforcer

import (
	"net/http"
	"time"

	"example.com/esla/enforcer/internal/console"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/recorder"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
)

// consoleHandler connects the console to the process, whose planes must have started.
func (e *Enforcer) consoleHandler() http.Handler {
	meters := func() []monitor.Source { return nil }
	if e.dataPlane != nil {
		meters = e.dataPlane.host.Meters
	}
	return console.Handler(console.Setup{
		Status:    e.status,
		Ready:     e.ready.Load,
		Reload:    e.reload,
		Recorder:  e.activeRecorder,
		Token:     e.adminServer.token,
		Statement: e.options.Statement,
		Metrics:   monitor.Handler(meters, console.Gauges(e.status)),
	})
}

// currentLeadership returns nil unless the process is the active manager.
func (e *Enforcer) currentLeadership() *leadership {
	if e.controlPlane == nil {
		return nil
	}
	return e.controlPlane.leadership.Load()
}

// activeRecorder returns nil unless the process is the active manager.
func (e *Enforcer) activeRecorder() *recorder.Recorder {
	l := e.currentLeadership()
	if l == nil {
		return nil
	}
	return l.recorder
}

// status collects the status of every part of the process.
func (e *Enforcer) status() admin.Status {
	var status admin.Status
	if l := e.currentLeadership(); l != nil {
		status = e.leaderStatus(l)
	} else {
		status = e.nonLeaderStatus()
	}
	if e.dataPlane != nil {
		var spoolErr error
		status.Spooled, spoolErr = e.dataPlane.spool.Status()
		if len(status.Dispatchers) == 0 {
			status.Dispatchers = e.dataPlane.host.Status()
		}
		addAlarm(&status, "samples cannot be written", spoolErr)
	}
	addAlarm(&status, "the control network cannot be reached", e.link.Failure())
	addAlarm(&status, "the last reload was refused", e.reloadErr.Get())
	for _, d := range status.Dispatchers {
		if !d.Leased {
			status.Alarms = append(status.Alarms, "the dispatcher "+d.Name+" and the manager cannot reach each other")
		} else if d.Stale {
			status.Alarms = append(status.Alarms, "the dispatcher "+d.Name+" runs other files than the manager")
		}
	}
	status.Generation = e.Deployment().Manager.Generation
	return status
}

// leaderStatus returns the active manager's view of the whole farm.
func (e *Enforcer) leaderStatus(l *leadership) admin.Status {
	status := l.recorder.Status()
	status.Dispatchers, status.Pools = l.manager.Status()
	if status.Outbox > 0 {
		addAlarm(&status, "reports cannot be sent", l.mailSender.Failure())
	}
	if e.dataPlane != nil {
		// The manager's alarms about unknown dispatchers do not apply: this process stops those that a reload drops.
		status.Role = admin.WholeFarm
		return status
	}
	status.Role = admin.ActiveManager
	status.Alarms = append(status.Alarms, l.manager.Alarms()...)
	return status
}

// nonLeaderStatus returns the status of a dispatcher or a standby manager. Its lists are empty rather than nil, so
// that they are [] in JSON.
func (e *Enforcer) nonLeaderStatus() admin.Status {
	status := admin.Status{
		Role:        admin.OneDispatcher,
		Now:         time.Now().Truncate(time.Second),
		Started:     e.started,
		Alarms:      []string{},
		Services:    []admin.Service{},
		Dispatchers: []admin.Dispatcher{},
		Pools:       []admin.Pool{},
		Violations:  []admin.Violation{},
		Events:      []admin.Event{},
		Overrides:   []record.Override{},
	}
	if e.controlPlane == nil {
		return status
	}
	status.Role = admin.StandbyManager
	if leader := e.controlPlane.otherLeader.Load(); leader != nil {
		status.Active = *leader
	}
	addAlarm(&status, "this manager cannot be active", e.controlPlane.failure.Get())
	return status
}

// addAlarm adds an alarm to a status if err is not nil.
func addAlarm(status *admin.Status, what string, err error) {
	if err != nil {
		status.Alarms = append(status.Alarms, what+": "+err.Error())
	}
}
