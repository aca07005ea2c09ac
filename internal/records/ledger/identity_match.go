package ledger

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/calendar"
)

// The weights of what two contracts, or two services, have in common. A name outweighs any one other fact. The file
// and the endpoints together outweigh a name and its customer, so a history follows them when two contracts swap names.
const (
	formerNameWeight = 7
	nameWeight       = 6
	fileWeight       = 5
	endpointsWeight  = 5
	customerWeight   = 3
	firstDayWeight   = 2
	promisesWeight   = 2
)

// profile holds the facts by which a contract is recognised.
type profile struct {
	name, customer string
	firstDay       calendar.Date
	// file is empty if the origin is unknown, as in a ledger of the first release.
	file        string
	formerNames []string
	endpoints   string
	gone        bool
	services    contract
	// fingerprint caches the result of promises.
	fingerprint string
}

func profileOf(c contract) *profile {
	latest := c.latest()
	p := &profile{
		name:        c.name(),
		customer:    latest.Reported.Customer,
		firstDay:    latest.Term.Start,
		file:        latest.Origin.File,
		formerNames: latest.Origin.FormerNames,
		gone:        !latest.inForce(),
		services:    c.present(),
	}
	p.endpoints = joinSorted(p.services, (*service).endpoints)
	return p
}

func (p *profile) promises() string {
	if p.fingerprint == "" {
		p.fingerprint = joinSorted(p.services, (*service).promises)
	}
	return p.fingerprint
}

// matchContracts returns the index in site of each held contract that the site still has, by its index in held.
func matchContracts(held, site []contract) map[int]int {
	unmatched := map[string]int{}
	siteProfiles := make([]*profile, len(site))
	for s, c := range site {
		siteProfiles[s] = profileOf(c)
		unmatched[c.name()] = s
	}
	// Nearly all contracts are plainly themselves, and need not be compared with every other.
	matches := map[int]int{}
	doubtful := map[int]*profile{}
	for h, c := range held {
		p := profileOf(c)
		s, named := unmatched[p.name]
		if named && isPlainlySame(p, siteProfiles[s]) {
			matches[h] = s
			delete(unmatched, p.name)
		} else {
			doubtful[h] = p
		}
	}
	var candidates []candidate
	for h, p := range doubtful {
		for _, s := range unmatched {
			candidates = addCandidate(candidates, h, s, contractLikeness(p, siteProfiles[s]))
		}
	}
	maps.Copy(matches, bestMatches(candidates))
	return matches
}

// isPlainlySame reports whether two contracts of the same name are the same beyond doubt.
func isPlainlySame(held, site *profile) bool {
	if held.gone || held.firstDay != site.firstDay {
		return false
	}
	if held.file == "" || site.file == "" {
		return held.customer == site.customer
	}
	return held.file == site.file && (held.customer == site.customer || held.endpoints == site.endpoints)
}

// contractLikeness weighs the evidence that a site's contract is a held one. It returns 0 if it cannot be.
func contractLikeness(held, site *profile) int {
	formerName := slices.Contains(site.formerNames, held.name)
	name := held.name == site.name && !isNameReused(held, site)
	if !formerName && !name && !looksRenamed(held, site) {
		return 0
	}
	return weigh(formerName && !name, formerNameWeight) +
		weigh(name, nameWeight) +
		weigh(isSame(held.file, site.file), fileWeight) +
		weigh(isSame(held.endpoints, site.endpoints), endpointsWeight) +
		weigh(isSame(held.customer, site.customer), customerWeight) +
		weigh(held.firstDay == site.firstDay, firstDayWeight) +
		weigh(held.promises() == site.promises(), promisesWeight)
}

// isNameReused reports whether a contract with a held one's name is another customer's, and started later.
func isNameReused(held, site *profile) bool {
	if !differ(held.customer, site.customer) || !held.firstDay.Before(site.firstDay) {
		return false
	}
	return held.gone || differ(held.file, site.file) || differ(held.endpoints, site.endpoints)
}

// looksRenamed reports whether two contracts have enough in common to be the same, whatever their names.
func looksRenamed(held, site *profile) bool {
	if held.firstDay != site.firstDay {
		return false
	}
	// Without a first day to agree on, it takes one more fact.
	needed := 1
	if site.firstDay.IsZero() {
		needed = 2
	}
	customer := weigh(isSame(held.customer, site.customer), 1)
	if held.file == "" || site.file == "" {
		return !held.gone && customer+weigh(held.promises() == site.promises(), 1) >= needed
	}
	if differ(held.customer, site.customer) && differ(held.endpoints, site.endpoints) {
		return false
	}
	place := weigh(held.file == site.file, 1) + weigh(isSame(held.endpoints, site.endpoints), 1)
	return place >= needed || place > 0 && customer > 0
}

// matchServices is matchContracts for the services of one contract.
func matchServices(held, site contract) map[int]int {
	matches := map[int]int{}
	matched := map[int]bool{}
	for h, old := range held {
		s := slices.IndexFunc(site, func(s *service) bool { return s.Service == old.Service })
		if s >= 0 && old.inForce() && !differ(old.endpoints(), site[s].endpoints()) {
			matches[h] = s
			matched[s] = true
		}
	}
	var candidates []candidate
	for h := range held {
		if _, found := matches[h]; found {
			continue
		}
		for s := range site {
			if !matched[s] {
				candidates = addCandidate(candidates, h, s, serviceLikeness(held[h], site[s]))
			}
		}
	}
	maps.Copy(matches, bestMatches(candidates))
	return matches
}

// serviceLikeness weighs the evidence that a service is a held one of the same contract. It returns 0 if it cannot be.
func serviceLikeness(held, site *service) int {
	name := held.Service == site.Service
	endpoints := isSame(held.endpoints(), site.endpoints())
	promises := held.promises() == site.promises()
	if !name && !endpoints && !held.inForce() {
		return 0
	}
	return weigh(name, nameWeight) + weigh(endpoints, endpointsWeight) + weigh(promises, promisesWeight)
}

// endpoints returns the service's address and host names as one text, which is empty if there are none.
func (s *service) endpoints() string {
	hosts := slices.Sorted(slices.Values(s.Origin.Hosts))
	return strings.TrimSpace(s.Origin.Address + " " + strings.Join(hosts, " "))
}

// promises returns a text that is the same for services with the same levels and objectives. It leaves out the names,
// the parties, the dates and the price.
func (s *service) promises() string {
	if s.fingerprint != "" {
		return s.fingerprint
	}
	promised := config.Agreement{
		Terms:    config.Terms{Priority: s.Priority, Levels: s.Levels},
		Requests: s.Requests,
		Reported: config.ReportedService{
			Credit: s.Reported.Credit,
			Backup: s.Reported.Backup,
			Levels: s.Reported.Levels,
		},
	}
	promised.Requests.ServiceID = config.ServiceID{}
	text, _ := json.Marshal(&promised) // The revision encodes the same values, and reports any error.
	s.fingerprint = string(text)
	return s.fingerprint
}

func joinSorted(services contract, describe func(*service) string) string {
	texts := make([]string, len(services))
	for i, s := range services {
		texts[i] = describe(s)
	}
	slices.Sort(texts)
	return strings.TrimSpace(strings.Join(texts, "\n"))
}

// isSame and differ compare two facts. An empty fact is unknown, and both are false for it.
func isSame(a, b string) bool { return a != "" && a == b }
func differ(a, b string) bool { return a != "" && b != "" && a != b }

func weigh(holds bool, weight int) int {
	if holds {
		return weight
	}
	return 0
}

// candidate is a possible match between something that the ledger holds and something in the site, by their indexes.
type candidate struct{ held, site, likeness int }

func addCandidate(candidates []candidate, held, site, likeness int) []candidate {
	if likeness == 0 {
		return candidates
	}
	return append(candidates, candidate{held: held, site: site, likeness: likeness})
}

// bestMatches pairs off the candidates, the most alike first, and returns each site index by its held index. Equally
// good rivals match nothing: to keep two histories apart can be put right, and to mix them cannot.
func bestMatches(candidates []candidate) map[int]int {
	byLikeness := map[int][]candidate{}
	for _, c := range candidates {
		byLikeness[c.likeness] = append(byLikeness[c.likeness], c)
	}
	matches := map[int]int{}
	taken := map[int]bool{}
	descending := func(a, b int) int { return cmp.Compare(b, a) }
	for _, likeness := range slices.SortedFunc(maps.Keys(byLikeness), descending) {
		open := slices.DeleteFunc(byLikeness[likeness], func(c candidate) bool {
			_, matched := matches[c.held]
			return matched || taken[c.site]
		})
		heldClaims := map[int]int{}
		siteClaims := map[int]int{}
		for _, c := range open {
			heldClaims[c.held]++
			siteClaims[c.site]++
		}
		for _, c := range open {
			if heldClaims[c.held] == 1 && siteClaims[c.site] == 1 {
				matches[c.held] = c.site
				taken[c.site] = true
			}
		}
	}
	return matches
}
