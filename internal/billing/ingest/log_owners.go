package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
)

// ownersOf returns the services for which the known logs of some overlaps were counted, each once.
func ownersOf(overlaps []overlap) map[config.ServiceID]bool {
	owners := map[config.ServiceID]bool{}
	for _, o := range overlaps {
		for _, id := range o.known.stored.Services {
			owners[id] = true
		}
	}
	return owners
}

// noteOwners adds a note if lines that now belong to a service were already counted for another, or if no line is for
// the services that the user has chosen.
func (r *logReader) noteOwners(result *File, tally *logTally, overlaps []overlap) error {
	owners := ownersOf(overlaps)
	strays, _ := tally.repeatedExcept(owners)
	if strays > 0 { // An owner may only have been renamed.
		names, err := r.job.names()
		if err != nil {
			return err
		}
		present := map[config.ServiceID]bool{}
		for id := range owners {
			present[cmp.Or(names[id], id)] = true
		}
		owners = present
	}
	strays, wanted := tally.repeatedExcept(owners)
	isChosen := func(r *route) bool { return r.IsChosen }
	switch {
	case strays > 0:
		cause := "a change to the site does"
		if slices.ContainsFunc(wanted, isChosen) {
			cause = "--contract and --service do"
		}
		result.Notes = append(result.Notes, fmt.Sprintf("%s already counted for %s, and not for %s: %s not move a "+
			"line that has been counted; to move it, ingest all the files into a new state folder",
			spelling.Count(int(strays), "line"), nameSome(slices.Collect(maps.Keys(owners)), "and"),
			nameSome(servicesOf(wanted), "and"), cause))
	case len(r.router.chosen) > 0 && tally.added > 0 && !slices.ContainsFunc(tally.routes(), isChosen):
		result.Notes = append(result.Notes, "no line went to "+nameSome(servicesOf(r.router.chosen), "or")+
			": --contract and --service do not override the host or the address that a line has")
	}
	return nil
}

// repeatedExcept counts the repeated lines that now belong to other services than some, and returns their routes.
func (t *logTally) repeatedExcept(owners map[config.ServiceID]bool) (lines int64, routes []*route) {
	for r, count := range t.repeatedFor {
		if r != nil && !owners[r.ServiceID] {
			lines += count
			routes = append(routes, r)
		}
	}
	return lines, routes
}

// routes returns the routes that a line of the log belongs to. A route may come twice.
func (t *logTally) routes() []*route {
	_, repeated := t.repeatedExcept(nil)
	return slices.AppendSeq(repeated, maps.Keys(t.minutes))
}

func servicesOf(routes []*route) (ids []config.ServiceID) {
	for _, r := range routes {
		ids = append(ids, r.ServiceID)
	}
	return ids
}
