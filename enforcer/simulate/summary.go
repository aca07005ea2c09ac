package simulate

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/policy"
)

// The kinds of charge that make up each sum of money in a Result.
var (
	revenueKinds = []string{config.SessionCharges, config.SessionPenalties}
	payoffKinds  = []string{config.SurgeRewards, config.SurgePenalties}
	earnedKinds  = []string{config.SessionCharges, config.SurgeRewards}
	penaltyKinds = []string{config.SessionPenalties, config.SurgePenalties}
	allKinds     = slices.Concat(revenueKinds, payoffKinds)
)

// summarise turns the runs' measurements into estimates.
func summarise(w *Workload, sims []*simulation) *Result {
	seconds := w.Duration.Seconds()
	totalMoney := func(kinds []string) Estimate {
		return estimate(sims, func(sim *simulation) (sum float64) {
			for _, s := range sim.loaded {
				sum += s.whole().money(kinds) / seconds
			}
			return sum
		})
	}
	result := &Result{
		Revenue:  totalMoney(revenueKinds),
		Payoff:   totalMoney(payoffKinds),
		Alarms:   estimate(sims, func(sim *simulation) float64 { return float64(sim.alarms) }),
		Services: []Service{},
	}
	for i, s := range sims[0].loaded {
		all := serviceRuns{Agreement: s.Agreement, seconds: seconds}
		for _, sim := range sims {
			all.runs = append(all.runs, &sim.loaded[i].measurements)
		}
		result.Services = append(result.Services, all.summarise())
		for class := range s.Requests.Classes {
			utility := all.utility(class)
			if utility != nil && (result.Utility == nil || utility.Mean < result.Utility.Mean) {
				result.Utility = utility
			}
		}
	}
	return result
}

// serviceRuns is one service's measurements from every run.
type serviceRuns struct {
	*config.Agreement
	runs []*measurements
	// seconds is the measured time of one run.
	seconds float64
}

func (r serviceRuns) summarise() Service {
	classes := r.Requests.AllClasses()
	everyClass := make([]int, len(classes))
	for i := range everyClass {
		everyClass[i] = i
	}
	money := func(kinds []string) Estimate {
		return estimate(r.runs, func(m *measurements) float64 { return m.whole().money(kinds) / r.seconds })
	}
	s := Service{
		ServiceID:  r.ServiceID,
		Requests:   r.outcomes(everyClass),
		Promises:   r.promises(),
		Violations: r.violations(),
		Levels:     r.levels(),
		Earned:     money(earnedKinds),
		Penalties:  money(penaltyKinds),
		Net:        money(allKinds),
		Timeline:   r.timeline(everyClass),
	}
	s.Penalties.Mean = math.Abs(s.Penalties.Mean)
	s.Sessions = estimate(r.runs, func(m *measurements) float64 {
		ended := m.scores[config.Objective{Kind: config.SessionWait}].Events / monitor.Million
		return float64(ended) / r.seconds
	})
	for i, class := range classes {
		if requests := r.outcomes([]int{i}); len(classes) > 1 && requests != (Requests{}) {
			s.Classes = append(s.Classes, Class{Name: class.Name, Requests: requests})
		}
	}
	return s
}

func (r serviceRuns) outcomes(classes []int) Requests {
	rate := func(outcome monitor.Outcome) Estimate {
		return estimate(r.runs, func(m *measurements) float64 {
			return m.whole().requests(classes, outcome) / r.seconds
		})
	}
	return Requests{
		Served:       rate(monitor.Served),
		Refused:      rate(monitor.Refused),
		Capped:       rate(monitor.Capped),
		Failed:       rate(monitor.Failed),
		MeanResponse: estimate(r.runs, func(m *measurements) float64 { return m.whole().meanResponse(classes) }),
		Response95:   estimate(r.runs, func(m *measurements) float64 { return m.responsePercentile(0.95, classes) }),
	}
}

// utility returns a class's utility, or nil if the class has no response objective or no requests. In a run that
// served none of its requests, the class is taken to have waited for the whole measured time.
func (r serviceRuns) utility(class int) *Estimate {
	classes := []int{class}
	objective := r.Requests.Classes[class].Response
	if objective.Within == 0 || r.outcomes(classes) == (Requests{}) {
		return nil
	}
	flow := policy.FlowModel{
		Target:     time.Duration(objective.Within).Seconds(),
		Importance: objective.Importance.Float(),
		Reward:     objective.Reward.Float(),
		Penalty:    objective.Penalty.Float(),
	}
	return new(estimate(r.runs, func(m *measurements) float64 {
		response := m.whole().meanResponse(classes)
		if objective.Percentile > 0 {
			response = m.responsePercentile(objective.Percentile.Float(), classes)
		}
		if math.IsNaN(response) {
			response = r.seconds
		}
		return flow.UtilityOf(response)
	}))
}

func (r serviceRuns) timeline(classes []int) []Period {
	length := r.seconds / timelinePeriods
	runs := float64(len(r.runs))
	periods := make([]Period, timelinePeriods)
	for i := range periods {
		var served, rejected, responseSeconds, net float64
		for _, m := range r.runs {
			period := m.periods(i, i+1)
			served += period.requests(classes, monitor.Served)
			for _, outcome := range []monitor.Outcome{monitor.Refused, monitor.Capped, monitor.Failed} {
				rejected += period.requests(classes, outcome)
			}
			responseSeconds += period.responseSeconds(classes)
			net += m.periods(0, i+1).money(allKinds)
		}
		periods[i] = Period{
			End:          length * float64(i+1),
			Served:       served / length / runs,
			Rejected:     rejected / length / runs,
			MeanResponse: responseSeconds / cmp.Or(served, 1),
			Net:          net / runs,
		}
	}
	return periods
}
