package config

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/constraint"
	"example.com/esla/model/calendar"
)

// Freshly generated files always pass the checks in this file. The checks catch files that were edited or
// damaged afterwards.

func (m *Manager) check() error {
	if m.Bandwidth < 0 || m.Poll <= 0 || len(m.Dispatchers) == 0 {
		return errors.New("it needs a bandwidth, a poll interval and a dispatcher")
	}
	for i := range m.Pools {
		if err := checkPool(&m.Pools[i]); err != nil {
			return err
		}
	}
	known := map[string]bool{}
	for _, dispatcher := range m.Dispatchers {
		if _, err := address.ParseMachine(dispatcher.Name); err != nil {
			return fmt.Errorf("the dispatcher %w", err)
		}
		known[dispatcher.Name] = true
	}
	for _, service := range m.Services {
		if slices.ContainsFunc(service.Dispatchers, func(name string) bool { return !known[name] }) {
			return fmt.Errorf("%s is on an unknown dispatcher", service.ServiceID)
		}
		if err := service.check(); err != nil {
			return err
		}
	}
	return nil
}

func checkPool(pool *Pool) error {
	knownUtility := pool.Utility == Minimum || pool.Utility == Sum
	if pool.Cycle <= 0 || pool.QueueTimeout <= 0 || pool.QueueLength < 1 || !knownUtility {
		return fmt.Errorf("the pool %q needs a cycle, a queue's length and timeout, and a utility", pool.Name)
	}
	for kind, policy := range pool.policies() {
		if !slices.Contains(Policies()[kind], *policy) || pool.Season <= 0 {
			return fmt.Errorf("the pool %q has no season, or the unknown policy %q", pool.Name, *policy)
		}
	}
	for _, server := range pool.Servers {
		_, err := address.ParseServer(server.Address)
		if err != nil || server.Concurrency < 0 {
			return fmt.Errorf("the pool %q has a server with a bad address or concurrency: %s",
				pool.Name, server.Address)
		}
	}
	return nil
}

func (t *Terms) check() error {
	triggers := []calendar.Trigger{calendar.ByDefault, calendar.ByWindow, calendar.ByConstraint, calendar.OnCall}
	for _, level := range t.Levels {
		if level.Guarantee < 0 || level.Limit() < level.Guarantee {
			return fmt.Errorf("%s has a guarantee below 0 or above its maximum in level %q", t.ServiceID, level.Name)
		}
		for _, text := range level.Constraints {
			if _, err := constraint.Compile(text); err != nil {
				return fmt.Errorf("%s has a bad condition in level %q: %w", t.ServiceID, level.Name, err)
			}
		}
		if !slices.Contains(triggers, level.Trigger) {
			return fmt.Errorf("%s has the unknown trigger %q", t.ServiceID, level.Trigger)
		}
	}
	return nil
}

func (d *Dispatcher) check(name string, manager *Manager) error {
	if d.Name != name || d.Bandwidth < 0 || d.Poll <= 0 {
		return fmt.Errorf("it needs the name %s, a bandwidth and a poll interval", name)
	}
	// A service may have no pool only if the farm has none.
	usablePools := map[string]bool{"": len(d.Pools) == 0}
	for _, pool := range d.Pools {
		usablePools[pool.Name] = len(pool.Servers) > 0
	}
	if !reflect.DeepEqual(d.Pools, manager.Pools) {
		return fmt.Errorf("its pools are not those of %s", ManagerFile)
	}
	placedHere := map[ServiceID]bool{}
	for _, service := range manager.Services {
		placedHere[service.ServiceID] = slices.Contains(service.Dispatchers, name)
	}
	for _, s := range d.Services {
		knownProtocol := slices.Contains([]Protocol{HTTP, HTTPS, TLS, FTP, TCP}, s.Protocol)
		knownDirection := s.Direction == ToUsers || s.Direction == ToServers
		switch {
		case !placedHere[s.ServiceID] || s.SharedBy < 1:
			return fmt.Errorf("%s does not put %s on this dispatcher", ManagerFile, s.ServiceID)
		case !usablePools[s.Pool]:
			return fmt.Errorf("%s has the pool %q, which has no servers here", s.ServiceID, s.Pool)
		case !s.Listen.IsValid() || s.PassivePorts[1] < s.PassivePorts[0]:
			return fmt.Errorf("%s has no address to listen on", s.ServiceID)
		case !knownProtocol || !knownDirection:
			return fmt.Errorf("%s has an unknown protocol or direction", s.ServiceID)
		}
		if err := s.check(); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reports) check(manager *Manager) error {
	lacksInterval := func(report Report) bool { return report.Type == Standard && report.Interval <= 0 }
	same := func(reported ReportedService, s ManagedService) bool {
		return reported.ServiceID == s.ServiceID && len(reported.Levels) == len(s.Levels) &&
			!slices.ContainsFunc(reported.Reports, lacksInterval)
	}
	if !slices.EqualFunc(r.Services, manager.Services, same) {
		return fmt.Errorf("it needs the services and levels of %s, and an interval for each Standard report",
			ManagerFile)
	}
	return nil
}

func (a *Admission) check(d *Dispatcher) error {
	for _, s := range a.Services {
		if s.Sessions.Given() && s.Sessions.Rate <= 0 {
			return fmt.Errorf("%s has user sessions with no rate", s.ServiceID)
		}
	}
	same := func(admitted AdmittedService, s Service) bool {
		return admitted.ServiceID == s.ServiceID && len(admitted.Levels) == len(s.Levels)
	}
	if a.ClientTimeout <= 0 || a.IdleTimeout <= 0 || !slices.EqualFunc(a.Services, d.Services, same) {
		return fmt.Errorf("it needs its timeouts, and the services and levels of %s", DispatcherFile)
	}
	return nil
}
