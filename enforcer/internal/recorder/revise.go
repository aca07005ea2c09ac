package recorder

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// Reload puts a deployment's terms in force from now on. A service that the recorder already has goes on under its
// new terms and its new name, with its violations, running intervals, level, totals and reports.
func (r *Recorder) Reload(deployment *config.Deployment) error {
	r.writer.mu.Lock()
	defer r.writer.mu.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	// A batch has services' names, so it must be in the ledger before a revision changes them.
	if err := r.write(r.takeBatch()); err != nil {
		return err
	}
	revised, err := r.Ledger.Revise(r.now, deployment.Agreements(), r.Site)
	if err != nil {
		return err
	}
	if err := r.take(deployment, revised, nil); err != nil {
		return err
	}
	_ = r.write(r.takeBatch()) // The terms are in force either way, and write raises its own alarm.
	return nil
}

// take moves the services to the versions of terms that the ledger has just stored for a deployment. The ledger must
// have everything that has been recorded. saved is the ledger's state, or nil if the caller has not read it.
func (r *Recorder) take(deployment *config.Deployment, revised []ledger.Revised, saved *ledger.State) error {
	var all []record.Terms
	err := r.Ledger.Read(func(v ledger.View) {
		all = v.Terms()
		// An ordinary reload does without the state, which takes long to read.
		if saved == nil && slices.ContainsFunc(revised, r.isReturning) {
			saved = v.State()
		}
	})
	if err != nil {
		return err
	}
	r.deployment = deployment
	r.terms = newTermsIndex(all)
	notices := newPriceNotices(r)
	err = r.Ledger.Read(func(v ledger.View) {
		r.replaceServices(v, revised, cmp.Or(saved, &ledger.State{}), notices)
		r.replaceAllowances(v)
	})
	if err != nil {
		r.Log.Error("running intervals and allowances may start again, because the ledger cannot be read", "cause", err)
	}
	r.indexServices()
	notices.send()
	r.retryUnknownReadings()
	r.releaseStaleOverrides()
	r.updateThrottles()
	r.publishOverrides()
	return nil
}

// isReturning reports whether the ledger has a past for a service that the recorder does not have.
func (r *Recorder) isReturning(latest ledger.Revised) bool {
	return latest.FormerID != config.ServiceID{} && r.byID[latest.FormerID] == nil
}

// replaceServices moves each service to its latest version of terms, adds the services that the recorder does not
// have, and retires those that have gone.
func (r *Recorder) replaceServices(v ledger.View, revised []ledger.Revised, saved *ledger.State, notices priceNotices) {
	remaining := map[int64]*serviceState{}
	for _, s := range r.services {
		remaining[s.termsID] = s
	}
	newNames := map[config.ServiceID]config.ServiceID{}
	r.services = nil
	for _, latest := range revised {
		versions := r.terms.unbroken(latest.ServiceID)
		var s *serviceState
		if i := slices.IndexFunc(versions, func(t *record.Terms) bool { return remaining[t.ID] != nil }); i >= 0 {
			s = remaining[versions[i].ID]
			delete(remaining, s.termsID)
			newNames[s.ServiceID] = latest.ServiceID
		} else {
			s = r.restoreService(v, latest, saved)
		}
		if latest.IsNew && len(versions) == 1 {
			if replaced := r.terms.replacedInContract(versions[0]); replaced != nil {
				notices.compareContract(s, replaced)
			}
		}
		previous := s.Agreement
		isRevised := s.termsID != latest.ID
		s.revise(versions, latest.Origin)
		if isRevised {
			notices.compareService(s, previous)
		}
		r.services = append(r.services, s)
	}
	for _, s := range remaining {
		s.compliance.CloseViolations()
	}
	r.renameOverrides(newNames)
}

// indexServices builds the tables by which samples find their services.
func (r *Recorder) indexServices() {
	r.byID = map[config.ServiceID]*serviceState{}
	r.meteredOn = map[string][]*serviceState{}
	var evaluated []*compliance.Service
	for _, s := range r.services {
		r.byID[s.ServiceID] = s
		evaluated = append(evaluated, s.compliance)
		for _, name := range s.meteringDispatchers() {
			r.meteredOn[name] = append(r.meteredOn[name], s)
		}
	}
	r.evaluator.SetServices(evaluated)

	r.countedInward = map[config.ServiceID]bool{}
	for _, dispatcher := range r.deployment.Dispatchers {
		for _, service := range dispatcher.Services {
			r.countedInward[service.ServiceID] = service.Direction == config.ToServers
		}
	}
}

// revise moves the service to the last of its versions, if it is not there yet.
func (s *serviceState) revise(all versions, origin config.Origin) {
	for _, terms := range all {
		if terms.ID > s.revisedTo {
			s.compliance.Revise(terms)
			s.revisedTo = terms.ID
		}
	}
	s.versions = all
	s.customerMail = origin.CustomerMail
	s.setTerms(all[len(all)-1])
	s.resubscribe()
	s.updateLevel()
}
