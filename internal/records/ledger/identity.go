package ledger

import (
	"fmt"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// Rename says that a service's history has moved to another name.
type Rename struct {
	From config.ServiceID `json:"from"`
	To   config.ServiceID `json:"to"`
}

// renamed returns the name that a service has after some renames.
func renamed(id config.ServiceID, renames []Rename) config.ServiceID {
	for _, r := range renames {
		if r.From == id {
			return r.To
		}
	}
	return id
}

// service is a service as the ledger holds it: its latest version, with its Origin if that is known. A service of the
// site that is being taken in has only an Agreement.
type service struct {
	record.Terms
	// versions has the IDs of all the service's versions, the oldest first.
	versions []int64
	// fingerprint caches the result of promises.
	fingerprint string
}

func (s *service) inForce() bool { return s.Until.IsZero() }

// follows returns the ID of the version before the latest, or 0.
func (s *service) follows() int64 {
	if len(s.versions) < 2 {
		return 0
	}
	return s.versions[len(s.versions)-2]
}

// contract lists the services of one contract, and is never empty. The ledger's are in the order of their latest
// versions, and include the services that have gone.
type contract []*service

func (c contract) name() string { return c[0].Contract }

// latest returns the service whose version tells the contract's present or last terms.
func (c contract) latest() *service {
	present := c.present()
	return present[len(present)-1]
}

// present returns the services that the contract has, or had when it went.
func (c contract) present() contract {
	last := slices.MaxFunc(c, func(a, b *service) int { return a.end().Compare(b.end()) })
	return slices.DeleteFunc(slices.Clone(c), func(s *service) bool { return s.end().Before(last.end()) })
}

// end returns the time at which the service went, or a time after any other if it is in force.
func (s *service) end() time.Time {
	if s.inForce() {
		return time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC)
	}
	return s.Until
}

// groupByContract keeps the order of the services.
func groupByContract(services []*service) (contracts []contract) {
	index := map[string]int{}
	for _, s := range services {
		i, seen := index[s.Contract]
		if !seen {
			i = len(contracts)
			index[s.Contract] = i
			contracts = append(contracts, nil)
		}
		contracts[i] = append(contracts[i], s)
	}
	return contracts
}

// identities says which of the ledger's contracts and services a site's are. The maps' keys are the site's names, and
// their values have the ledger's names.
type identities struct {
	// contracts has the latest version of any service of each contract.
	contracts map[string]*service
	services  map[config.ServiceID]*service
	// gone lists the ledger's services that the site does not have.
	gone []*service
	// renames take effect all at once, so two names may be swapped.
	renames []Rename
}

// identify recognises a site's contracts and services among those that the ledger holds.
func identify(heldServices []*service, agreements []config.Agreement) identities {
	siteServices := make([]*service, len(agreements))
	for i := range agreements {
		siteServices[i] = &service{Terms: record.Terms{Agreement: agreements[i]}}
	}
	held := groupByContract(heldServices)
	site := groupByContract(siteServices)
	known := identities{contracts: map[string]*service{}, services: map[config.ServiceID]*service{}}
	matches := matchContracts(held, site)
	names := namesOf(slices.Concat(heldServices, siteServices), contractName)
	siteNames := namesOf(siteServices, contractName)
	for h, c := range held {
		if s, matched := matches[h]; matched {
			known.addContract(c, site[s])
		}
	}
	heirs := findHeirs(held, site, matches)
	for h, c := range held {
		if _, matched := matches[h]; matched {
			continue
		}
		if heir, found := heirs[c.name()]; found && c.precedes(held[heir]) {
			known.joinContract(c, held[heir], site[matches[heir]])
			continue
		}
		name := c.name()
		if siteNames[name] {
			name = retiredName(name, names)
		}
		for _, s := range c {
			known.addGone(s, config.ServiceID{Contract: name, Service: s.Service})
		}
	}
	return known
}

// addContract recognises the services of a contract that the ledger holds.
func (known *identities) addContract(held, site contract) {
	known.contracts[site.name()] = held.latest()
	matches := matchServices(held, site)
	names := namesOf(slices.Concat(held, site), serviceName)
	siteNames := namesOf(site, serviceName)
	for h, s := range held {
		if i, matched := matches[h]; matched {
			known.services[site[i].ServiceID] = s
			known.addRename(s.ServiceID, site[i].ServiceID)
			continue
		}
		name := s.Service
		if siteNames[name] {
			name = retiredName(name, names)
		}
		known.addGone(s, config.ServiceID{Contract: site.name(), Service: name})
	}
}

// findHeirs returns the index of each held contract that has just been given a FormerName, by that name. This is how a
// user puts right a rename that the ledger did not recognise.
func findHeirs(held, site []contract, matches map[int]int) map[string]int {
	heirs := map[string]int{}
	for h, c := range held {
		s, matched := matches[h]
		if !matched {
			continue
		}
		for _, name := range site[s][0].Origin.FormerNames {
			if !slices.Contains(c.latest().Origin.FormerNames, name) {
				heirs[name] = h
			}
		}
	}
	return heirs
}

// precedes reports whether a contract has gone, and had all its versions before another had any.
func (c contract) precedes(other contract) bool {
	newest := c[len(c)-1].ID
	return !c.latest().inForce() && !slices.ContainsFunc(other, func(s *service) bool { return s.versions[0] < newest })
}

// joinContract adds the history of a contract that has gone to that of its heir, which is in the site.
func (known *identities) joinContract(former, heir, site contract) {
	if !heir.latest().Billing.HasOwnPrice() && former.latest().Currency() != "" {
		known.contracts[site.name()] = former.latest()
	}
	matches := matchServices(former, site)
	taken := namesOf(slices.Concat(heir, site), serviceName)
	names := namesOf(slices.Concat(former, heir, site), serviceName)
	for h, s := range former {
		name := s.Service
		if i, matched := matches[h]; matched {
			name = site[i].Service
		} else if taken[name] {
			name = retiredName(name, names)
		}
		known.addRename(s.ServiceID, config.ServiceID{Contract: site.name(), Service: name})
	}
}

func (known *identities) addGone(s *service, name config.ServiceID) {
	known.gone = append(known.gone, s)
	known.addRename(s.ServiceID, name)
}

func (known *identities) addRename(from, to config.ServiceID) {
	if from != to {
		known.renames = append(known.renames, Rename{From: from, To: to})
	}
}

func contractName(s *service) string { return s.Contract }
func serviceName(s *service) string  { return s.Service }

func namesOf(services []*service, name func(*service) string) map[string]bool {
	names := map[string]bool{}
	for _, s := range services {
		names[name(s)] = true
	}
	return names
}

// retiredName returns an unused name for a contract or service that has gone, and whose name another has taken.
func retiredName(name string, used map[string]bool) string {
	retired := name + " (former)"
	for n := 2; used[retired]; n++ {
		retired = fmt.Sprintf("%s (former %d)", name, n)
	}
	return retired
}
