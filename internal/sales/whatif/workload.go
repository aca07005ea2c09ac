package whatif

import (
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/model"
)

// workloadOf returns one case of a valid site's workload, in the simulator's form, and notes on its access logs.
func workloadOf(site *model.Site, c model.Case, q Query) (w simulate.Workload, notes []string, err error) {
	stated := site.Workload
	w = simulate.Workload{
		Start:     q.From,
		WarmUp:    stated.WarmUp,
		Duration:  stated.Duration,
		Runs:      stated.Runs,
		Seed:      q.Seed,
		Foresight: stated.Foresight,
	}
	for _, f := range slices.Concat(stated.Common.Failures, c.Failures) {
		w.Failures = append(w.Failures, simulate.Failure{
			Server: f.Server.Value.String(),
			Kind:   simulate.Fault(f.Kind),
			At:     f.At,
			For:    f.For,
		})
	}
	for _, traffic := range slices.Concat(stated.Common.Loads, c.Loads) {
		contract, service := site.Loaded(&traffic)
		load := simulate.Load{
			Service:  config.ServiceID{Contract: contract.Name.Value, Service: service.Name.Value},
			Class:    traffic.Class.Value,
			Arrivals: stepsOf(traffic.Arrivals),
			Users:    stepsOf(traffic.Users),
			Sessions: stepsOf(traffic.Sessions),
		}
		for _, t := range traffic.ServiceTimes {
			load.ServiceTimes = append(load.ServiceTimes, simulate.ServiceTime{Mean: t.Mean, Weight: t.Weight.Float()})
		}
		if traffic.Log.Given() {
			replay, err := simulate.ReadReplay(traffic.Log.Value, traffic.Speed.Float(), w.WarmUp+w.Duration)
			if err != nil {
				return w, nil, err
			}
			load.Log = replay.Entries
			notes = append(notes, replayNotes(replay, load.Service)...)
		}
		w.Loads = append(w.Loads, load)
	}
	return w, notes, nil
}

func stepsOf(stated []model.Step) (steps []simulate.Step) {
	for _, s := range stated {
		steps = append(steps, simulate.Step{Rate: s.Rate.PerSecond(), Count: s.Count, Think: s.Think, For: s.For})
	}
	return steps
}

// deployedLoads returns a workload without the loads of services that a deployment lacks, such as a draft's.
func deployedLoads(d *config.Deployment, w simulate.Workload) simulate.Workload {
	w.Loads = slices.DeleteFunc(slices.Clone(w.Loads), func(load simulate.Load) bool {
		return !slices.ContainsFunc(d.Manager.Services, func(s config.ManagedService) bool {
			return s.ServiceID == load.Service && s.Pool != "" && len(s.Dispatchers) > 0
		})
	})
	return w
}

// moveLoadsToRevisions gives each draft the loads of the published contract that it replaces.
func moveLoadsToRevisions(drafted, published *model.Site) {
	for _, c := range append(slices.Clip(drafted.Workload.Cases), drafted.Workload.Common) {
		for i, load := range c.Loads {
			replaced := published.Contract(load.Contract.Value)
			if replaced == nil {
				continue
			}
			for _, contract := range drafted.Contracts {
				if contract.Name.Value == replaced.Name.Value {
					c.Loads[i].Contract.Value = contract.File
				}
			}
		}
	}
}
