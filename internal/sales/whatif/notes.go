package whatif

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// workloadNotes warns of the parts of a workload that a run never reaches.
func workloadNotes(w simulate.Workload) (notes []string) {
	for _, load := range w.Loads {
		steps := slices.Concat(load.Arrivals, load.Users, load.Sessions)
		endless := slices.IndexFunc(steps, func(s simulate.Step) bool { return s.For == 0 })
		if endless >= 0 && endless < len(steps)-1 {
			notes = append(notes, fmt.Sprintf(
				"step %d of the load of %s has no For, so those after it never come", endless+1, load.Service))
		}
	}
	return notes
}

// replayNotes warns of the lines of a service's access log that are not replayed.
func replayNotes(replay simulate.Replay, service config.ServiceID) (notes []string) {
	if replay.Skipped > 0 {
		notes = append(notes, fmt.Sprintf(
			"%d of the lines in the log of %s could not be replayed: %s", replay.Skipped, service, replay.Causes))
	}
	if replayed := int64(len(replay.Entries)); replayed < replay.Requests {
		notes = append(notes, fmt.Sprintf(
			"a run ends after %d of the %d requests in the log of %s, which is replayed from its earliest",
			replayed, replay.Requests, service))
	}
	return notes
}

// contractNotes warns of loaded or draft contracts that start after a run ends, and of drafts with no load.
func contractNotes(sites []*model.Site, w simulate.Workload) (notes []string) {
	end := w.Start.Add(w.WarmUp + w.Duration)
	published := sites[len(sites)-1].Contracts
	for _, contract := range sites[0].Contracts {
		name := contract.Name.Value
		hasLoad := slices.ContainsFunc(w.Loads, func(load simulate.Load) bool { return load.Service.Contract == name })
		isDraft := !slices.ContainsFunc(published, func(c *model.Contract) bool { return c.File == contract.File })
		start, _ := contract.Term.Span()
		if (hasLoad || isDraft) && start >= end.Unix() {
			notes = append(notes, fmt.Sprintf(
				"%s starts only on %s: simulate that day with --at", name, contract.Term.Start))
		} else if isDraft && !hasLoad {
			notes = append(notes, "the workload has no load for "+name)
		}
	}
	return notes
}

// termsNotes warns of the loaded services' terms that the workload cannot test fully.
func termsNotes(d *config.Deployment, w simulate.Workload) (notes []string) {
	for _, a := range d.Agreements() {
		if !slices.ContainsFunc(w.Loads, func(load simulate.Load) bool { return load.Service == a.ServiceID }) {
			continue
		}
		if len(a.Billing.Maintenance) > 0 {
			notes = append(notes, fmt.Sprintf(
				"the figures and penalties of %s include any maintenance, which a statement leaves out", a.ServiceID))
		}
		if a.Billing.IsMetered() {
			notes = append(
				notes,
				fmt.Sprintf("the monthly uptime and usage terms of %s are not simulated", a.ServiceID),
			)
		}
		for _, level := range a.Levels {
			if strings.Contains(strings.Join(level.Constraints, " "), "bandwidth") {
				notes = append(notes, fmt.Sprintf(
					"the level %s of %s has a constraint on bandwidth, which is 0 in a simulation",
					level.Name, a.ServiceID))
			}
		}
		if longest := longestRunningInterval(&a); longest > w.WarmUp+w.Duration {
			notes = append(notes, fmt.Sprintf(
				"%s has a running interval of %s, which is longer than a run, so a longer run may find more violations",
				a.ServiceID, quantity.FormatDuration(longest)))
		}
	}
	return notes
}

// longestRunningInterval looks at the simulated objectives that are sampled by the clock. For those, the samples
// that a run does not reach count as good.
func longestRunningInterval(a *config.Agreement) (longest time.Duration) {
	for _, o := range a.Requests.Objectives() {
		promise := a.Promise(o)
		if o.Kind != config.BandwidthObjective && promise.Every > 0 {
			longest = max(longest, promise.Window)
		}
	}
	return longest
}
