package recorder

import (
	"fmt"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// Switch puts a service at the level that an operator names, and returns the service's new status.
func (r *Recorder) Switch(request admin.Switch) (admin.Service, error) {
	status, err := r.switchLevel(request)
	if err != nil {
		return admin.Service{}, err
	}
	return status, r.saveOperatorAction()
}

func (r *Recorder) switchLevel(request admin.Switch) (admin.Service, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	s, err := r.findService(request.ServiceID)
	if err != nil {
		return admin.Service{}, err
	}
	if err := s.setOperatorLevel(request.Level); err != nil {
		return admin.Service{}, err
	}
	s.updateLevel()
	r.publishOverrides()
	return s.status(), nil
}

// setOperatorLevel checks and applies an operator's switch. No name, or that of the default level while the calendar
// has it in force, releases the switch.
func (s *serviceState) setOperatorLevel(name string) error {
	now := s.recorder.now
	i := s.Index(name)
	switch {
	case name == "":
	case i == calendar.NoLevel:
		var names []string
		for _, level := range s.Levels {
			names = append(names, level.Name)
		}
		return unknownName("level", name, names)
	case s.Levels[i].Trigger == calendar.ByDefault && i == s.Schedule().Scheduled(calendar.At(now)):
		name = ""
	case s.compliance.LastChange().Cause == record.ByTerm:
		return fmt.Errorf("the contract %s is not in force", s.Contract)
	case !slices.Contains(s.compliance.SwitchableLevels(now), name):
		return fmt.Errorf(
			"the level %q is in force only by its calendar, and the farm has no room kept for it at other times", name)
	}
	s.compliance.SetOperatorLevel(name)
	return nil
}

// saveOperatorAction writes a switch or an override to the ledger at once.
func (r *Recorder) saveOperatorAction() error {
	if err := r.Flush(); err != nil {
		return fmt.Errorf("it is done, but will not outlast a restart until the ledger can be written: %w", err)
	}
	return nil
}

// findService returns a service, or an error that suggests the names that exist.
func (r *Recorder) findService(id config.ServiceID) (*serviceState, error) {
	if s := r.byID[id]; s != nil {
		return s, nil
	}
	var contracts, services []string
	for _, s := range r.services {
		contracts = append(contracts, s.Contract)
		if s.Contract == id.Contract {
			services = append(services, s.Service)
		}
	}
	if services == nil {
		return nil, unknownName("contract", id.Contract, slices.Compact(contracts))
	}
	return nil, unknownName("service", id.Service, services)
}

// unknownName returns an error that suggests the nearest known name, or lists the known names if they are few.
func unknownName(kind, name string, known []string) error {
	known = slices.DeleteFunc(slices.Clone(known), func(name string) bool { return name == "" })
	if nearest, found := spelling.Nearest(name, known); found {
		return fmt.Errorf("there is no %s %q; did you mean %q?", kind, name, nearest)
	}
	if len(known) == 0 || len(known) > maxListed {
		return fmt.Errorf("there is no %s %q", kind, name)
	}
	return fmt.Errorf("there is no %s %q: use %s", kind, name, spelling.Join(known, "or"))
}
