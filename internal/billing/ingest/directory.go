package ingest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/record"
)

// directory finds the service that a CSV row names.
type directory struct {
	// contracts maps each name that a contract has or had to its services, by each name that they have or had.
	contracts map[string]map[string]config.ServiceID
	// terms has the times at which each service is under contract.
	terms map[config.ServiceID]record.Times
	// found caches the results of find.
	found map[config.ServiceID]config.ServiceID
}

// newDirectory lists a site's services. inLedger maps the ledger's present and former names to the site's.
func newDirectory(
	agreements []config.Agreement,
	inLedger map[config.ServiceID]config.ServiceID,
	terms map[config.ServiceID]record.Times,
) *directory {
	d := &directory{
		contracts: map[string]map[string]config.ServiceID{},
		terms:     terms,
		found:     map[config.ServiceID]config.ServiceID{},
	}
	present := map[string]bool{}
	for _, a := range agreements {
		d.add(a.ServiceID, a.ServiceID)
		present[a.Contract] = true
	}
	for _, a := range agreements {
		for _, former := range a.Origin.FormerNames {
			if !present[former] {
				d.add(config.ServiceID{Contract: former, Service: a.Service}, a.ServiceID)
			}
		}
	}
	for name, id := range inLedger {
		// A name that a contract of the site has now is that contract's, whoever had it before.
		if name.Contract == id.Contract || !present[name.Contract] {
			d.add(name, id)
		}
	}
	return d
}

// add files a service under a name, unless the name is taken.
func (d *directory) add(name, id config.ServiceID) {
	if d.contracts[name.Contract] == nil {
		d.contracts[name.Contract] = map[string]config.ServiceID{}
	}
	if _, taken := d.contracts[name.Contract][name.Service]; !taken {
		d.contracts[name.Contract][name.Service] = id
	}
}

// find returns the service that has a name. The service's own name may be left out if its contract has no other.
func (d *directory) find(name config.ServiceID) (id config.ServiceID, found bool) {
	id, cached := d.found[name]
	if !cached {
		services := lookUp(d.contracts, name.Contract)
		id = lookUp(services, name.Service)
		if all := presentNames(services); name.Service == "" && len(all) == 1 {
			id = slices.Collect(maps.Values(services))[0]
		}
		d.found[name] = id
	}
	return id, id != config.ServiceID{}
}

// explain says why find does not find a name.
func (d *directory) explain(name config.ServiceID) string {
	services := lookUp(d.contracts, name.Contract)
	switch {
	case name.Contract == "":
		return "no contract is named"
	case services == nil:
		return "the site has no contract " + quote(name.Contract) + hint(name.Contract, d.contracts)
	case name.Service == "":
		return fmt.Sprintf(
			"no service is named, and %s has %s",
			name.Contract,
			spelling.Join(presentNames(services), "and"),
		)
	}
	if suggestion := hint(name.Service, services); suggestion != "" {
		return fmt.Sprintf("%s has no service %s%s", name.Contract, quote(name.Service), suggestion)
	}
	return fmt.Sprintf("%s has no service %s, only %s",
		name.Contract, quote(name.Service), spelling.Join(presentNames(services), "and"))
}

// describeTerm names a service's term, with its times.
func (d *directory) describeTerm(id config.ServiceID) string {
	var spans []string
	for _, span := range d.terms[id] {
		spans = append(spans, describeSpan(span))
	}
	if len(spans) == 0 {
		return "the term of " + id.String()
	}
	return fmt.Sprintf("the term of %s, which runs %s", id, spelling.Join(spans, "and"))
}

func presentNames(services map[string]config.ServiceID) (names []string) {
	for _, id := range services {
		names = append(names, id.Service)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// lookUp returns the value that has a name, or else the only one whose name differs in case, spacing or the encoding
// of its accents.
func lookUp[Value any](byName map[string]Value, name string) (value Value) {
	if exact, found := byName[name]; found {
		return exact
	}
	var matches []Value
	wanted := fold(name)
	for known, candidate := range byName {
		if fold(known) == wanted {
			matches = append(matches, candidate)
		}
	}
	if len(matches) == 1 {
		return matches[0]
	}
	return value
}

func fold(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.Join(strings.Fields(name), " ")))
}

func hint[Value any](name string, byName map[string]Value) string {
	if nearest, found := spelling.Nearest(name, slices.Sorted(maps.Keys(byName))); found {
		return "; did you mean " + quote(nearest) + "?"
	}
	return ""
}
