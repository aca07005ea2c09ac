package simulate

import (
	"math"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/internal/records/record"
)

// objectives returns the service's objectives that a simulation can test, in the order of the result.
func (r serviceRuns) objectives() []config.Objective {
	var shares, means, limits []config.Objective
	for _, o := range r.Requests.Objectives() {
		switch {
		case o.Kind == config.BandwidthObjective:
			continue
		case o.IsMean():
			means = append(means, o)
		case o.IsLimit():
			limits = append(limits, o)
		default:
			shares = append(shares, o)
		}
	}
	slices.SortFunc(shares, config.Objective.Compare)
	return slices.Concat(shares, means, limits)
}

// achieved returns an objective's value over the measured time, or NaN if it had no events.
func (m *measurements) achieved(o config.Objective) float64 {
	if o.Kind == config.Outage {
		return m.longestOutages[o.Class]
	}
	if m.scores[o].Events == 0 {
		return math.NaN()
	}
	return compliance.Value(o, m.scores[o])
}

// promises leaves out the objectives that had no events in any run.
func (r serviceRuns) promises() []Promise {
	promises := []Promise{}
	for _, o := range r.objectives() {
		if !slices.ContainsFunc(r.runs, func(m *measurements) bool { return !math.IsNaN(m.achieved(o)) }) {
			continue
		}
		target := r.Promise(o).Target
		promises = append(promises, Promise{
			Objective: o,
			Target:    target,
			Achieved:  estimate(r.runs, func(m *measurements) float64 { return m.achieved(o) }),
			// A run that is shorter than the running interval may end before a miss has become a violation.
			Kept: r.shareOfRuns(func(m *measurements) bool {
				return m.measuredViolations(o) == nil && !compliance.Misses(o, m.achieved(o), target)
			}),
		})
	}
	return promises
}

func (r serviceRuns) violations() []Violations {
	all := []Violations{}
	for _, o := range r.objectives() {
		for _, party := range []record.Party{record.Provider, record.Customer} {
			if summary := r.violationsBy(o, party); summary.Runs > 0 {
				all = append(all, summary)
			}
		}
	}
	return all
}

func (r serviceRuns) violationsBy(o config.Objective, party record.Party) Violations {
	inRun := func(m *measurements) []*record.Violation {
		return slices.DeleteFunc(m.measuredViolations(o), func(v *record.Violation) bool { return v.Party != party })
	}
	return Violations{
		Objective: o,
		Party:     string(party),
		Runs:      r.shareOfRuns(func(m *measurements) bool { return len(inRun(m)) > 0 }),
		Count:     estimate(r.runs, func(m *measurements) float64 { return float64(len(inRun(m))) }),
		Seconds: estimate(r.runs, func(m *measurements) (sum float64) {
			for _, v := range inRun(m) {
				sum += m.measuredPart(v.Start, v.End).Seconds()
			}
			return sum
		}),
	}
}

func (r serviceRuns) levels() []Level {
	levels := []Level{}
	for _, level := range r.Levels {
		share := estimate(r.runs, func(m *measurements) float64 {
			return m.timeAtLevel(level.Name).Seconds() / r.seconds
		})
		if share.Mean > 0 {
			levels = append(levels, Level{Name: level.Name, Share: share})
		}
	}
	return levels
}

func (r serviceRuns) shareOfRuns(matches func(*measurements) bool) float64 {
	count := 0
	for _, m := range r.runs {
		if matches(m) {
			count++
		}
	}
	return float64(count) / float64(len(r.runs))
}
