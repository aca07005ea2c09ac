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

// Result is what the runs came to. Rates and money are for each second, and times are in seconds.
type Result struct {
	// Revenue is from user sessions, and Payoff from surge terms.
	Revenue Estimate `json:"revenue"`
	Payoff  Estimate `json:"payoff"`
	// Utility is that of the class that does worst, or nil if none has a response objective.
	Utility *Estimate `json:"utility,omitempty"`
	// Alarms is their number in a run.
	Alarms   Estimate  `json:"alarms"`
	Services []Service `json:"services"`
}

// Service is what became of one service's load.
type Service struct {
	config.ServiceID
	Requests
	// Classes has those that were offered anything, if the service has classes.
	Classes  []Class   `json:"classes,omitempty"`
	Promises []Promise `json:"promises"`
	// Earned is charges and rewards, and Net that less the Penalties.
	Earned    Estimate `json:"earned"`
	Penalties Estimate `json:"penalties"`
	Net       Estimate `json:"net"`
	// Sessions is the rate of those that were accepted, and have ended.
	Sessions Estimate `json:"sessions,omitzero"`
	// Timeline has the means over the runs, for each of a hundred periods.
	Timeline []Period `json:"-"`
}

// Requests has the rates of the outcomes, as the enforcer's metrics name them, and the responses of those served.
type Requests struct {
	Served       Estimate `json:"served"`
	Refused      Estimate `json:"refused"`
	Capped       Estimate `json:"capped"`
	Failed       Estimate `json:"failed"`
	MeanResponse Estimate `json:"meanResponse"`
	Response95   Estimate `json:"response95"`
}

// Class is what became of one class's requests.
type Class struct {
	Name string `json:"name"`
	Requests
}

// Period is a part of the measured time. Net is the money from the start to its end.
type Period struct{ End, Served, Rejected, MeanResponse, Net float64 }

// record is one service in one run.
type record struct{ *service }

func (r record) ends() (first, last monitor.Counts) { return r.counts[0], r.counts[len(r.counts)-1] }

// between gives the requests of a fate, and the seconds of the responses of those served, in some classes.
func between(first, last monitor.Counts, classes []int, fate monitor.Outcome) (requests, responses float64) {
	for _, i := range classes {
		requests += float64(last.Classes[i].Requests[fate] - first.Classes[i].Requests[fate])
		responses += (last.Classes[i].Responses - first.Classes[i].Responses).Seconds()
	}
	return requests, responses
}

func (r record) meanResponse(classes ...int) float64 {
	first, last := r.ends()
	served, responses := between(first, last, classes, monitor.Served)
	return responses / served
}

func (r record) percentile(share float64, classes ...int) float64 {
	var all histogram
	for _, class := range classes {
		for i, count := range r.responses[class] {
			all[i] += count
		}
	}
	return all.percentile(share)
}

// account is some kinds of money.
type account []string

var (
	revenue = account{config.SessionCharges, config.SessionPenalties}
	payoff  = account{config.SurgeRewards, config.SurgePenalties}
	earned  = account{config.SessionCharges, config.SurgeRewards}
	fined   = account{config.SessionPenalties, config.SurgePenalties}
	net     = slices.Concat(revenue, payoff)
)

// moneyUntil gives what an account has come to by the end of a period.
func (r record) moneyUntil(period int, of account) (sum float64) {
	first := r.counts[0].Money(r.terms)
	last := r.counts[period].Money(r.terms)
	for _, kind := range of {
		sum += last[kind].Sub(first[kind]).InexactFloat64()
	}
	return sum
}

func (r record) money(of account) float64 { return r.moneyUntil(timelinePeriods, of) }

func summarise(d *config.Deployment, w *Workload, worlds []*world) *Result {
	total := func(of account) Estimate {
		return estimate(worlds, func(world *world) (sum float64) {
			for _, s := range world.services {
				sum += record{s}.money(of) / w.Duration.Seconds()
			}
			return sum
		})
	}
	result := &Result{Revenue: total(revenue), Payoff: total(payoff), Alarms: estimate(worlds, func(w *world) float64 { return float64(w.alarms) }), Services: []Service{}}
	agreements := d.Agreements()
	for i, s := range worlds[0].services {
		runs := runs{seconds: w.Duration.Seconds()}
		for _, world := range worlds {
			runs.records = append(runs.records, record{world.services[i]})
		}
		result.Services = append(result.Services, runs.service(&agreements[slices.IndexFunc(agreements, func(a config.Agreement) bool { return a.ServiceID == s.ServiceID })]))
		for class := range s.terms.Classes {
			if u := runs.utility(class); u != nil && (result.Utility == nil || u.Mean < result.Utility.Mean) {
				result.Utility = u
			}
		}
	}
	return result
}

// runs is one service in every run.
type runs struct {
	records []record
	seconds float64
}

func (rs runs) service(agreement *config.Agreement) Service {
	terms := rs.records[0].terms
	all := make([]int, len(terms.Classes)+1)
	for i := range all {
		all[i] = i
	}
	money := func(of account) Estimate {
		return estimate(rs.records, func(r record) float64 { return r.money(of) / rs.seconds })
	}
	s := Service{
		ServiceID: agreement.ServiceID, Requests: rs.requests(all...), Promises: rs.promises(agreement), Timeline: rs.timeline(all),
		Earned: money(earned), Penalties: money(fined), Net: money(net),
		Sessions: estimate(rs.records, func(r record) float64 { return r.tally(config.Objective{Kind: config.SessionWait}).Events / rs.seconds }),
	}
	s.Penalties.Mean = math.Abs(s.Penalties.Mean)
	for i, class := range terms.AllClasses() {
		if requests := rs.requests(i); len(all) > 1 && requests != (Requests{}) {
			s.Classes = append(s.Classes, Class{class.Name, requests})
		}
	}
	return s
}

func (rs runs) requests(classes ...int) Requests {
	rate := func(fate monitor.Outcome) Estimate {
		return estimate(rs.records, func(r record) float64 {
			first, last := r.ends()
			requests, _ := between(first, last, classes, fate)
			return requests / rs.seconds
		})
	}
	return Requests{
		rate(monitor.Served), rate(monitor.Refused), rate(monitor.Capped), rate(monitor.Failed),
		estimate(rs.records, func(r record) float64 { return r.meanResponse(classes...) }),
		estimate(rs.records, func(r record) float64 { return r.percentile(0.95, classes...) }),
	}
}

// utility takes a class that was offered requests, and served none, to have waited all the time.
func (rs runs) utility(class int) *Estimate {
	o := rs.records[0].terms.Classes[class].Response
	if o.Within == 0 || rs.requests(class) == (Requests{}) {
		return nil
	}
	worth := policy.Flow{Target: time.Duration(o.Within).Seconds(), Importance: o.Importance.Float(), Reward: o.Reward.Float(), Penalty: o.Penalty.Float()}
	return new(estimate(rs.records, func(r record) float64 {
		response := r.meanResponse(class)
		if o.Percentile > 0 {
			response = r.percentile(o.Percentile.Float(), class)
		}
		if math.IsNaN(response) {
			response = rs.seconds
		}
		return worth.Worth(response)
	}))
}

func (rs runs) timeline(classes []int) []Period {
	periods := make([]Period, timelinePeriods)
	length := rs.seconds / timelinePeriods
	count := float64(len(rs.records))
	for i := range periods {
		p := Period{End: length * float64(i+1)}
		for _, r := range rs.records {
			for _, fate := range []monitor.Outcome{monitor.Refused, monitor.Capped, monitor.Failed} {
				rejected, _ := between(r.counts[i], r.counts[i+1], classes, fate)
				p.Rejected += rejected
			}
			served, responses := between(r.counts[i], r.counts[i+1], classes, monitor.Served)
			p.Served += served
			p.MeanResponse += responses
			p.Net += r.moneyUntil(i+1, net)
		}
		periods[i] = Period{p.End, p.Served / length / count, p.Rejected / length / count, p.MeanResponse / cmp.Or(p.Served, 1), p.Net / count}
	}
	return periods
}
