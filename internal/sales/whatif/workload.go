package whatif

import (
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/model"
)

// workloadOf gives one case of a valid site's workload.
func workloadOf(site *model.Site, c model.Case, q Query) (simulate.Workload, error) {
	stated := site.Workload
	w := simulate.Workload{Start: q.From, WarmUp: stated.WarmUp, Duration: stated.Duration, Runs: stated.Runs, Seed: q.Seed, Foresight: stated.Foresight}
	for _, f := range slices.Concat(stated.Common.Failures, c.Failures) {
		w.Failures = append(w.Failures, simulate.Failure{Server: f.Server.Value.String(), Kind: simulate.Fault(f.Kind), At: f.At, For: f.For})
	}
	for _, t := range slices.Concat(stated.Common.Loads, c.Loads) {
		contract, service := site.Loaded(&t)
		load := simulate.Load{
			Service: config.ServiceID{Contract: contract.Name.Value, Service: service.Name.Value}, Class: t.Class.Value,
			Arrivals: steps(t.Arrivals), Users: steps(t.Users), Sessions: steps(t.Sessions),
		}
		for _, time := range t.ServiceTimes {
			load.ServiceTimes = append(load.ServiceTimes, simulate.ServiceTime{Mean: time.Mean, Weight: time.Weight.Float()})
		}
		if t.Log.Given() {
			var err error
			load.Log, err = simulate.ReadLog(t.Log.Value, t.Speed.Float())
			if err != nil {
				return w, err
			}
		}
		w.Loads = append(w.Loads, load)
	}
	return w, nil
}

func steps(stated []model.Step) (all []simulate.Step) {
	for _, s := range stated {
		all = append(all, simulate.Step{Rate: s.Rate.PerSecond(), Count: s.Count, Think: s.Think, For: s.For})
	}
	return all
}

// within leaves out the loads of the services that only a draft has.
func within(d *config.Deployment, w simulate.Workload) simulate.Workload {
	w.Loads = slices.DeleteFunc(slices.Clone(w.Loads), func(load simulate.Load) bool {
		return !slices.ContainsFunc(d.Manager.Services, func(s config.ManagedService) bool {
			return s.ServiceID == load.Service && s.Pool != "" && len(s.Dispatchers) > 0
		})
	})
	return w
}

// followRevisions gives a draft the loads of the contract that it replaces.
func followRevisions(drafted, plain *model.Site) {
	for _, c := range append(slices.Clip(drafted.Workload.Cases), drafted.Workload.Common) {
		for i, load := range c.Loads {
			replaced := plain.Contract(load.Contract.Value)
			for _, contract := range drafted.Contracts {
				if replaced != nil && contract.Name.Value == replaced.Name.Value {
					c.Loads[i].Contract.Value = contract.File
				}
			}
		}
	}
}
