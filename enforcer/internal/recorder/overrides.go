package recorder

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// Override sets a class's share, a server's weight or a dispatcher's budget for an operator. An empty value
// releases the override.
func (r *Recorder) Override(o record.Override) error {
	if err := r.applyOverride(o); err != nil {
		return err
	}
	return r.saveOperatorAction()
}

func (r *Recorder) applyOverride(o record.Override) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	o.At = r.now
	o.Value = strings.TrimSpace(o.Value)
	if err := r.checkSubject(o.Subject); err != nil {
		return err
	}
	if err := checkValue(o); err != nil {
		return err
	}
	if o.Value == "" {
		delete(r.overrides, o.Subject)
	} else {
		r.overrides[o.Subject] = o
	}
	r.Log.Info("override", "of", o.String(), "value", o.Value, "from", o.From)
	r.batch.Overrides = append(r.batch.Overrides, o)
	r.publishOverrides()
	return nil
}

// publishOverrides passes the switched levels, the throttles and the overrides to SetOverrides.
func (r *Recorder) publishOverrides() {
	all := wire.Overrides{
		Levels:    map[config.ServiceID]string{},
		Budgets:   map[string]quantity.Bandwidth{},
		Shares:    map[config.ClassID]float64{},
		Weights:   map[string]map[string]float64{},
		Throttles: map[config.ServiceID]wire.Throttle{},
	}
	publish := func(s *serviceState, id config.ServiceID) {
		if level := s.compliance.LastChange().Switched(); level != "" {
			all.Levels[id] = level
		}
		if s.throttle != (wire.Throttle{}) {
			all.Throttles[id] = s.throttle
		}
	}
	for _, s := range r.services {
		publish(s, s.ServiceID)
	}
	// A dispatcher that has not reloaded knows a renamed service by its former name.
	for former := range r.terms.formerNames {
		if s := r.byID[r.terms.presentName(former, r.now)]; s != nil {
			publish(s, former)
		}
	}
	// checkValue has accepted each value, so none fails to parse.
	for _, o := range r.overrides {
		switch o.Kind {
		case record.Budget:
			all.Budgets[o.Dispatcher], _ = quantity.ParseBandwidth(o.Value)
		case record.Share:
			share, _ := quantity.ParseRatio(o.Value)
			all.Shares[o.ClassID] = share.Float()
		case record.Weight:
			if all.Weights[o.Pool] == nil {
				all.Weights[o.Pool] = map[string]float64{}
			}
			weight, _ := quantity.ParseRatio(o.Value)
			all.Weights[o.Pool][o.Server] = weight.Float()
		}
	}
	r.SetOverrides(all)
}

// renameOverrides moves the overrides of services to their new names, as the ledger has done.
func (r *Recorder) renameOverrides(newNames map[config.ServiceID]config.ServiceID) {
	renamed := make(map[record.Subject]record.Override, len(r.overrides))
	for _, o := range r.overrides {
		o.ServiceID = cmp.Or(newNames[o.ServiceID], o.ServiceID)
		renamed[o.Subject] = o
	}
	r.overrides = renamed
}

// releaseStaleOverrides releases the overrides whose subjects the deployment no longer has.
func (r *Recorder) releaseStaleOverrides() {
	for subject := range r.overrides {
		if err := r.checkSubject(subject); err != nil {
			r.Log.Warn("override released", "of", subject.String(), "cause", err)
			r.batch.Overrides = append(r.batch.Overrides, record.Override{Subject: subject, At: r.now})
			delete(r.overrides, subject)
		}
	}
}

// checkValue returns an error unless an override's value is empty, or valid for its kind.
func checkValue(o record.Override) error {
	if o.Value == "" {
		return nil
	}
	if o.Kind == record.Budget {
		_, err := quantity.ParseBandwidth(o.Value)
		return err
	}
	number, err := quantity.ParseRatio(o.Value)
	if o.Kind == record.Weight && number > quantity.One {
		return errors.New("a weight is from 0, for none of the requests, to 1")
	}
	return err
}

// checkSubject returns an error unless a subject names one thing that the deployment has, and nothing else.
func (r *Recorder) checkSubject(subject record.Subject) error {
	var noun, name string
	var known []string
	// relevant has only the fields that belong to the subject's kind.
	relevant := record.Subject{Kind: subject.Kind}
	switch subject.Kind {
	case record.Budget:
		noun = "dispatcher"
		name = subject.Dispatcher
		relevant.Dispatcher = subject.Dispatcher
		for _, d := range r.deployment.Manager.Dispatchers {
			known = append(known, d.Name)
		}
	case record.Weight:
		noun = "server"
		name = subject.Server + " in " + subject.Pool
		relevant.Pool = subject.Pool
		relevant.Server = subject.Server
		for _, pool := range r.deployment.Manager.Pools {
			for _, server := range pool.Servers {
				known = append(known, server.Address+" in "+pool.Name)
			}
		}
	case record.Share:
		s, err := r.findService(subject.ServiceID)
		if err != nil {
			return err
		}
		noun = "class"
		name = subject.Class
		relevant.ClassID = subject.ClassID
		for _, class := range s.Requests.AllClasses() {
			known = append(known, class.Name)
		}
	default:
		return unknownName("kind of override", subject.Kind, []string{record.Share, record.Weight, record.Budget})
	}
	if !slices.Contains(known, name) {
		return unknownName(noun, name, known)
	}
	if relevant != subject {
		return fmt.Errorf("an override of %s names nothing else", subject)
	}
	return nil
}
