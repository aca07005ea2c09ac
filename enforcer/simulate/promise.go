package simulate

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
)

// Promise is how one objective was kept, over the whole of each run.
type Promise struct {
	config.Objective
	// Target and Achieved are shares, but for a mean response.
	Target   float64  `json:"target"`
	Achieved Estimate `json:"achieved"`
	// Kept is the share of the runs in which it was.
	Kept float64 `json:"kept"`
}

func (r record) tally(o config.Objective) monitor.Tally {
	first, last := r.ends()
	return monitor.Tally{Good: last.Tallies[o].Good - first.Tallies[o].Good, Events: last.Tallies[o].Events - first.Tallies[o].Events}
}

// promises leaves out those that the load never put to the test.
func (rs runs) promises(agreement *config.Agreement) []Promise {
	terms := rs.records[0].terms
	promises := []Promise{}
	judge := func(p Promise, achieved func(record) float64, sign float64) {
		broken := 0
		for _, r := range rs.records {
			if sign*(p.Target-achieved(r)) > 1e-9 {
				broken++
			}
		}
		p.Achieved = estimate(rs.records, achieved)
		p.Kept = 1 - float64(broken)/float64(len(rs.records))
		promises = append(promises, p)
	}
	for _, o := range slices.SortedFunc(maps.Keys(rs.records[0].counts[0].Tallies), config.Objective.Compare) {
		if o.Kind != config.BandwidthObjective && slices.ContainsFunc(rs.records, func(r record) bool { return r.tally(o).Events > 0 }) {
			judge(Promise{Objective: o, Target: agreement.Promise(o).Target},
				func(r record) float64 { return r.tally(o).Good / r.tally(o).Events }, +1)
		}
	}
	for i, class := range terms.Classes {
		if o := class.Response; o.Within > 0 && o.Percentile == 0 && rs.requests(i).Served.Mean > 0 {
			judge(Promise{Objective: config.Objective{Kind: config.MeanResponse, Class: class.Name}, Target: time.Duration(o.Within).Seconds()}, func(r record) float64 { return r.meanResponse(i) }, -1)
		}
	}
	return promises
}
