package validator

import (
	"fmt"
	"math"
	"sort"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/queueing"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

var (
	responseObjective = &rule{
		name:     "response-objective",
		severity: Error,
		check:    func(a *audit) { reportResponseMisses(a, true) },
		finds: "A response objective that its pool cannot meet, by a queueing model of its servers, " +
			"while every throughput guarantee on it is taken up.",
	}
	// An error stops a running farm from restarting, so a miss that rests on finer assumptions is only a warning.
	responseEstimate = &rule{
		name:     "response-estimate",
		severity: Warning,
		check:    func(a *audit) { reportResponseMisses(a, false) },
		finds: "A response objective that its pool is expected to miss, though that is not certain: " +
			"a server does not state its concurrency, or the miss comes from unused standbys, heavy requests " +
			"or servers that divide their speed.",
	}
)

// responseMiss is an objective that its pool is predicted to miss under a load.
type responseMiss struct {
	responseCheck
	load       queueing.Load
	prediction queueing.Prediction
	// certain is set if the pool would miss the objective even at best.
	certain bool
}

// reportResponseMisses reports either the misses that are certain, or those that are only expected.
func reportResponseMisses(a *audit, certain bool) {
	for _, miss := range a.responseMisses() {
		if miss.certain == certain {
			miss.report(a)
		}
	}
}

// findResponseMisses returns the site's missed objectives. It adds no finding.
func findResponseMisses(a *audit) (misses []responseMiss) {
	if a.Farm == nil {
		return nil
	}
	var loads *poolLoads
	for contract, service := range a.Services() {
		for i := range service.Classes {
			objective := service.Classes[i].Response
			if !objective.Within.Given() || !a.live(contract) || service.Weight == 0 {
				continue
			}
			pool := a.Pool(contract, service)
			if pool == nil || pool.ServiceTime() == 0 {
				continue
			}
			if loads == nil {
				loads = newPoolLoads(a.Site, a.from)
			}
			servers := pool.QueueingModel()
			check := responseCheck{objective: objective, pool: pool, serviceTime: servers.ServiceTime(service.Weight)}
			// A peak for each term is expensive, and most objectives are met even in the worst case.
			if check.metBy(loads.worstCase(pool)) {
				continue
			}
			load := loads.peak(pool, contract.Term)
			prediction := servers.Predict(load)
			if check.metBy(prediction) {
				continue
			}
			certain := pool.Slots() > 0 && !check.metBy(servers.PredictAtBest(load.Rate))
			miss := responseMiss{responseCheck: check, load: load, prediction: prediction, certain: certain}
			misses = append(misses, miss)
		}
	}
	return misses
}

// poolLoads finds the guaranteed load on each pool, and caches what it has found.
type poolLoads struct {
	from time.Time
	// limits has the throughput limit of each pool whose guarantees are small enough to add up.
	limits     map[string]*Limit
	peaks      map[poolTerm]queueing.Load
	worstCases map[*model.Pool]queueing.Prediction
}

type poolTerm struct {
	pool *model.Pool
	term calendar.Term
}

func newPoolLoads(site *model.Site, from time.Time) *poolLoads {
	loads := &poolLoads{
		from:       from,
		limits:     map[string]*Limit{},
		peaks:      map[poolTerm]queueing.Load{},
		worstCases: map[*model.Pool]queueing.Prediction{},
	}
	for _, limit := range poolLimits(site) {
		if limit.sum.addsUp() {
			loads.limits[limit.Name] = limit
		}
	}
	return loads
}

// peak returns the load on a pool at the first instant of a term at which its guarantees are highest.
func (l *poolLoads) peak(pool *model.Pool, term calendar.Term) queueing.Load {
	key := poolTerm{pool: pool, term: term}
	if load, ok := l.peaks[key]; ok {
		return load
	}
	load := queueing.Load{Weight: model.StandardWeight}
	if limit, ok := l.limits[pool.Name.Value]; ok {
		room, _ := limit.Room(l.from, term, nil)
		load.Rate = quantity.Throughput(limit.Limit - room.Most)
		load.Weight = meanWeight(limit, room.At)
	}
	l.peaks[key] = load
	return load
}

// worstCase returns response times that are no better than those in any term: the pool has its highest load of all
// time, made up of its heaviest requests, and no standby server.
func (l *poolLoads) worstCase(pool *model.Pool) queueing.Prediction {
	if prediction, ok := l.worstCases[pool]; ok {
		return prediction
	}
	load := l.peak(pool, calendar.Term{})
	if limit, ok := l.limits[pool.Name.Value]; ok {
		for _, owner := range limit.sum.owners {
			load.Weight = max(load.Weight, owner.service.Weight)
		}
	}
	l.worstCases[pool] = pool.QueueingModel().PredictWithoutStandbys(load)
	return l.worstCases[pool]
}

// meanWeight returns the weight of the requests that are guaranteed on a pool at an instant, averaged over their work.
func meanWeight(limit *Limit, at time.Time) quantity.Ratio {
	var work, weightedWork float64
	for i, owner := range limit.sum.owners {
		_, amount := limit.sum.demands[i].Need(at)
		work += float64(amount)
		weightedWork += float64(amount) * float64(owner.service.Weight)
	}
	if work == 0 {
		return model.StandardWeight
	}
	return quantity.Ratio(math.Round(weightedWork / work))
}

// responseCheck is one class's response objective, with the pool that has to meet it.
type responseCheck struct {
	objective model.Response
	pool      *model.Pool
	// serviceTime is the mean seconds that one of the service's requests takes on an idle server.
	serviceTime float64
}

func (c responseCheck) metBy(prediction queueing.Prediction) bool {
	limit := c.objective.Within.Value.Seconds()
	if c.objective.Percentile == 0 {
		return prediction.Mean(c.serviceTime) <= limit
	}
	return prediction.Within(limit, c.serviceTime) >= c.objective.Percentile.Float()
}

// report adds the finding for the miss.
func (m responseMiss) report(a *audit) {
	finding := a.report(m.objective.Within.At, "the pool %s cannot answer with %s at its guaranteed load of %s: %s",
		m.pool.Name.Value, m.promised(), m.load.Rate, m.predicted(m.prediction))
	finding.Details = []string{m.explainServiceTime()}
	if idle := len(m.pool.Servers) - m.prediction.Servers; idle > 0 {
		finding.Details = append(finding.Details,
			fmt.Sprintf("this load leaves %s on standby", spelling.Count(idle, "server")))
	}
	finding.Fix = m.fix(m.load, m.prediction.Servers)
}

// promised describes the objective.
func (c responseCheck) promised() string {
	limit := quantity.FormatDuration(c.objective.Within.Value)
	if c.objective.Percentile == 0 {
		return "a mean of " + limit
	}
	return c.objective.Percentile.Percent() + " within " + limit
}

// predicted describes what the pool would achieve, in the objective's terms.
func (c responseCheck) predicted(prediction queueing.Prediction) string {
	if !prediction.Stable() {
		return "its queue would grow without end"
	}
	if c.objective.Percentile == 0 {
		return "the mean would be " + formatSeconds(prediction.Mean(c.serviceTime))
	}
	inTime := prediction.Within(c.objective.Within.Value.Seconds(), c.serviceTime)
	return fmt.Sprintf("%.1f%% would be", math.Floor(1000*inTime)/10)
}

// explainServiceTime says how the service time follows from the pool's figures.
func (c responseCheck) explainServiceTime() string {
	throughput := c.pool.Throughput.Value
	serviceTime := formatSeconds(c.serviceTime)
	if c.pool.QueueingModel().Slotted() {
		return fmt.Sprintf("its %s for %s mean that one of this service's requests takes %s",
			spelling.Count(c.pool.Slots(), "slot"), throughput, serviceTime)
	}
	return fmt.Sprintf("with %s for %s, one of this service's requests takes %s alone, and longer beside others",
		spelling.Count(len(c.pool.Servers), "server"), throughput, serviceTime)
}

// fix says how many servers would meet the objective, given that the number now in use does not.
func (c responseCheck) fix(load queueing.Load, inUse int) string {
	const maxServers = 1 << 20
	const otherwise = "; or allow more time, or guarantee less"
	servers := c.pool.QueueingModel()
	needed := sort.Search(maxServers, func(n int) bool { return n > inUse && c.metBy(servers.PredictWith(load, n)) })
	if needed == maxServers {
		return "no number of these servers would do: allow more than " + formatSeconds(c.idleResponseTime()) +
			", or use faster ones"
	}
	if inUse < len(c.pool.Servers) {
		return spelling.Count(needed, "server") + " like these would do, with none of them on standby" + otherwise
	}
	return fmt.Sprintf("%s like its %d would do%s", spelling.Count(needed, "server"), inUse, otherwise)
}

// idleResponseTime returns the objective's mean or percentile on a pool with no other load.
func (c responseCheck) idleResponseTime() float64 {
	if c.objective.Percentile == 0 {
		return c.serviceTime
	}
	return -c.serviceTime * math.Log(1-c.objective.Percentile.Float())
}

// formatSeconds prints a time to three significant figures, rounded up.
func formatSeconds(seconds float64) string {
	if math.IsInf(seconds, 1) {
		return "endless"
	}
	step := max(math.Pow(10, math.Floor(math.Log10(seconds*1e9))-2), 1)
	return quantity.FormatDuration(time.Duration(math.Ceil(seconds*1e9/step-1e-6) * step))
}
