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

var responseObjective = &rule{
	name: "response-objective", severity: Error, check: checkResponses,
	finds: "A response objective that its pool cannot meet, as an M/M/n queue, while every throughput guarantee on it is taken up.",
}

func checkResponses(a *audit) {
	if a.Farm == nil {
		return
	}
	var loads *poolLoads
	for contract, service := range a.Services() {
		for i := range service.Classes {
			objective := service.Classes[i].Response
			pool := a.Pool(contract, service)
			if !objective.Within.Given() || !a.live(contract) || service.Weight == 0 || pool == nil || pool.ServiceTime() == 0 {
				continue
			}
			if loads == nil {
				loads = &poolLoads{a.from, poolLimits(a.Site), map[poolTerm]quantity.Throughput{}}
			}
			// The peak of all time is cheap, and most objectives are met even then.
			if !meets(objective, service, pool, loads.peak(pool, calendar.Term{}), len(pool.Servers)) {
				checkResponse(a, objective, service, pool, loads.peak(pool, contract.Term))
			}
		}
	}
}

// poolLoads finds the peak of the guarantees on a pool within a term.
type poolLoads struct {
	from   time.Time
	limits []*Limit
	known  map[poolTerm]quantity.Throughput
}

type poolTerm struct {
	pool *model.Pool
	term calendar.Term
}

func (l *poolLoads) peak(pool *model.Pool, term calendar.Term) quantity.Throughput {
	key := poolTerm{pool, term}
	if _, known := l.known[key]; !known {
		for _, limit := range l.limits {
			if limit.Name == pool.Name.Value && limit.sum.addsUp() {
				room, _ := limit.Room(l.from, term, nil)
				l.known[key] = quantity.Throughput(limit.Limit - room.Most)
			}
		}
	}
	return l.known[key]
}

func ownTime(service *model.Service, pool *model.Pool) float64 {
	return pool.ServiceTime() * float64(service.Weight) / float64(model.StandardWeight)
}

// queueOf gives a pool with some number of servers like its own.
func queueOf(pool *model.Pool, load quantity.Throughput, servers int) queueing.Queue {
	return queueing.Queue{Slots: pool.Slots() * servers / len(pool.Servers), ArrivalRate: load.PerSecond(), ServiceTime: pool.ServiceTime()}
}

func meets(objective model.Response, service *model.Service, pool *model.Pool, load quantity.Throughput, servers int) bool {
	q := queueOf(pool, load, servers)
	limit := objective.Within.Value.Seconds()
	if objective.Percentile == 0 {
		return ownTime(service, pool)+q.MeanWait() <= limit
	}
	return q.Within(limit, ownTime(service, pool)) >= objective.Percentile.Float()
}

func checkResponse(a *audit, objective model.Response, service *model.Service, pool *model.Pool, load quantity.Throughput) {
	have := len(pool.Servers)
	if meets(objective, service, pool, load, have) {
		return
	}
	q := queueOf(pool, load, have)
	own := ownTime(service, pool)
	asked := "a mean of " + quantity.FormatDuration(objective.Within.Value)
	expected := "the mean would be " + roughly(own+q.MeanWait())
	unloaded := own
	if share := objective.Percentile; share > 0 {
		asked = share.Percent() + " within " + quantity.FormatDuration(objective.Within.Value)
		expected = fmt.Sprintf("%.1f%% would be", math.Floor(1000*q.Within(objective.Within.Value.Seconds(), own))/10)
		unloaded = -own * math.Log(1-share.Float())
	}
	if !q.Stable() {
		expected = "its queue would grow without end"
	}
	finding := a.report(objective.Within.At, "the pool %s cannot answer with %s at its guaranteed load of %s: %s", pool.Name.Value, asked, load, expected)
	finding.Details = []string{fmt.Sprintf("its %s for %s mean that one of this service's requests takes %s",
		spelling.Count(pool.Slots(), "slot"), pool.Throughput.Value, roughly(own))}
	const mostServers = 1 << 20
	needed := sort.Search(mostServers, func(n int) bool { return n > have && meets(objective, service, pool, load, n) })
	finding.Fix = fmt.Sprintf("%s like its %d would do; or allow more time, or guarantee less", spelling.Count(needed, "server"), have)
	if needed == mostServers {
		finding.Fix = "no number of these servers would do: allow more than " + roughly(unloaded) + ", or use faster ones"
	}
}

// roughly gives some seconds to three figures, rounded up.
func roughly(seconds float64) string {
	if math.IsInf(seconds, 1) {
		return "endless"
	}
	step := max(math.Pow(10, math.Floor(math.Log10(seconds*1e9))-2), 1)
	return quantity.FormatDuration(time.Duration(math.Ceil(seconds*1e9/step-1e-6) * step))
}
