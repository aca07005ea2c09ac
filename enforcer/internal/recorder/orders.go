package recorder

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

func (s *Recorder) orders() wire.Overrides {
	orders := wire.Overrides{
		Levels: map[config.ServiceID]string{}, Budgets: map[string]quantity.Bandwidth{}, Shares: map[config.ClassID]float64{}, Weights: map[string]map[string]float64{},
	}
	for _, w := range s.wards {
		if level := w.change.Switched(); level != "" {
			orders.Levels[w.ServiceID] = level
		}
	}
	for _, o := range s.overrides { // whose values take has read
		number, _ := quantity.ParseRatio(o.Value)
		switch o.Kind {
		case record.Budget:
			orders.Budgets[o.Dispatcher], _ = quantity.ParseBandwidth(o.Value)
		case record.Share:
			orders.Shares[o.ClassID] = number.Float()
		case record.Weight:
			if orders.Weights[o.Pool] == nil {
				orders.Weights[o.Pool] = map[string]float64{}
			}
			orders.Weights[o.Pool][o.Server] = number.Float()
		}
	}
	return orders
}

func unknown(what, name string, known []string) error {
	known = slices.DeleteFunc(slices.Clone(known), func(name string) bool { return name == "" })
	if meant, near := spelling.Nearest(name, known); near {
		return fmt.Errorf("there is no %s %q; did you mean %q?", what, name, meant)
	} else if len(known) == 0 || len(known) > mostListed {
		return fmt.Errorf("there is no %s %q", what, name)
	}
	return fmt.Errorf("there is no %s %q: use %s", what, name, spelling.Join(known, "or"))
}

func (s *Recorder) find(id config.ServiceID) (*ward, error) {
	if w := s.byID[id]; w != nil {
		return w, nil
	}
	var contracts, services []string
	for _, w := range s.wards {
		contracts = append(contracts, w.Contract)
		if w.Contract == id.Contract {
			services = append(services, w.Service)
		}
	}
	if services == nil {
		return nil, unknown("contract", id.Contract, slices.Compact(contracts))
	}
	return nil, unknown("service", id.Service, services)
}

func (w *ward) switchable() (names []string) {
	names = []string{}
	for i, level := range w.Levels {
		if w.change.Cause != record.ByTerm && w.schedule.Allows(calendar.At(w.steward.now), i) {
			names = append(names, level.Name)
		}
	}
	return names
}

// Switch carries out an operator's order, and gives how the service then stands. Only a
// level that the validator has counted against the farm for this instant can be switched to.
func (s *Recorder) Switch(order admin.Switch) (admin.Service, error) {
	s.mu.Lock()
	w, err := s.find(order.ServiceID)
	if err == nil {
		err = w.order(order.Level)
	}
	if err != nil {
		s.mu.Unlock()
		return admin.Service{}, err
	}
	w.followLevels()
	s.SetOverrides(s.orders())
	status := w.status()
	s.mu.Unlock()
	return status, s.record()
}

func (w *ward) order(level string) error {
	var names []string
	for _, level := range w.Levels {
		names = append(names, level.Name)
	}
	switch i := w.Index(level); {
	case level == "" || i != calendar.NoLevel && w.Levels[i].Trigger == calendar.ByDefault && i == w.schedule.Scheduled(calendar.At(w.steward.now)):
		w.ordered = ""
	case i == calendar.NoLevel:
		return unknown("level", level, names)
	case w.change.Cause == record.ByTerm:
		return fmt.Errorf("the contract %s is not in force", w.Contract)
	case !slices.Contains(w.switchable(), level):
		return fmt.Errorf("the level %q is in force only by its calendar, and the farm has no room kept for it at other times", level)
	default:
		w.ordered = level
	}
	return nil
}

// Override carries out an operator's order.
func (s *Recorder) Override(o record.Override) error {
	s.mu.Lock()
	o.At = s.now
	o.Value = strings.TrimSpace(o.Value)
	if err := s.take(o); err != nil {
		s.mu.Unlock()
		return err
	}
	s.Log.Info("override", "of", o.String(), "value", o.Value, "from", o.From)
	s.batch.Overrides = append(s.batch.Overrides, o)
	s.SetOverrides(s.orders())
	s.mu.Unlock()
	return s.record()
}

// reviewOverrides releases those of things that the deployment does not have.
func (s *Recorder) reviewOverrides() {
	for subject := range s.overrides {
		if err := s.checkSubject(subject); err != nil {
			s.Log.Warn("override released", "of", subject.String(), "cause", err)
			s.batch.Overrides = append(s.batch.Overrides, record.Override{Subject: subject, At: s.now})
			delete(s.overrides, subject)
		}
	}
}

func (s *Recorder) record() error {
	if err := s.Flush(); err != nil {
		return fmt.Errorf("it is done, but will not outlast a restart until the ledger can be written: %w", err)
	}
	return nil
}

func (s *Recorder) take(o record.Override) (err error) {
	err = s.checkSubject(o.Subject)
	if err != nil {
		return err
	}
	var number quantity.Ratio
	switch {
	case o.Value == "":
		delete(s.overrides, o.Subject)
		return nil
	case o.Kind == record.Budget:
		_, err = quantity.ParseBandwidth(o.Value)
	default:
		number, err = quantity.ParseRatio(o.Value)
		if o.Kind == record.Weight && number > quantity.One {
			err = errors.New("a weight is from 0, for none of the requests, to 1")
		}
	}
	if err == nil {
		s.overrides[o.Subject] = o
	}
	return err
}

func (s *Recorder) checkSubject(subject record.Subject) error {
	var known []string
	var name string
	only := record.Subject{Kind: subject.Kind}
	switch manager := &s.deployment.Manager; subject.Kind {
	case record.Budget:
		for _, d := range manager.Dispatchers {
			known = append(known, d.Name)
		}
		name = subject.Dispatcher
		only.Dispatcher = subject.Dispatcher
	case record.Weight:
		for _, pool := range manager.Pools {
			for _, server := range pool.Servers {
				known = append(known, server.Address+" in "+pool.Name)
			}
		}
		name = subject.Server + " in " + subject.Pool
		only.Pool = subject.Pool
		only.Server = subject.Server
	case record.Share:
		w, err := s.find(subject.ServiceID)
		if err != nil {
			return err
		}
		for _, class := range w.Requests.AllClasses() {
			known = append(known, class.Name)
		}
		name = subject.Class
		only.ClassID = subject.ClassID
	default:
		return unknown("kind of override", subject.Kind, []string{record.Share, record.Weight, record.Budget})
	}
	if !slices.Contains(known, name) {
		return unknown(map[string]string{record.Budget: "dispatcher", record.Weight: "server", record.Share: "class"}[subject.Kind], name, known)
	}
	if only != subject {
		return fmt.Errorf("an override of %s names nothing else", subject)
	}
	return nil
}
