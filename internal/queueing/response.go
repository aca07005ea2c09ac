package queueing

import (
	"math"
	"slices"

	"example.com/esla/model/quantity"
)

// keepStandbyAbove is the utilisation of the other servers above which a standby counts as in use. The enforcer brings
// a standby in at 0.85, which any burst may reach, and releases it only below about 0.7.
const keepStandbyAbove = 0.7

// Load is a steady stream of requests that arrive at random.
type Load struct {
	// Rate is in standard requests: a request of twice the standard weight counts as two.
	Rate quantity.Throughput
	// Weight is the mean weight of the requests, averaged over the work that they bring. By the Pollaczek-Khinchine
	// formula, requests that all had this weight would wait as long as the real mix does.
	Weight quantity.Ratio
}

// Prediction is the distribution of a pool's response times under a load.
//
// A slotted pool is an M/M/n queue. In any other pool, requests go round robin to servers that each divide their
// speed. The mean for such servers is exact; the tail is exact for one server and one weight, and otherwise is that
// of one server with the same mean. A low concurrency keeps requests in the common queue instead, which moves the
// pool towards M/M/n, and all the way at a concurrency of 1.
type Prediction struct {
	// Servers is the number of servers in use.
	Servers int

	queue Queue
	// busy is the chance that a request finds a sharing server at work.
	busy float64
	// sharing is the weight of the processor-sharing model, from 0 to 1. The queue has the rest.
	sharing float64
}

// Predict returns the response times of a pool that states its throughput. Like the enforcer, it brings in standby
// servers one by one, and only while the servers in use are nearly full.
func (p Pool) Predict(load Load) Prediction {
	inUse := p.regularServers()
	for _, server := range p.Servers {
		if server.Standby && p.needsStandby(load, inUse) {
			inUse = append(inUse, server)
		}
	}
	return p.predict(load, len(inUse), Slots(inUse))
}

// PredictWithoutStandbys returns the response times if no standby server were ever brought in.
func (p Pool) PredictWithoutStandbys(load Load) Prediction {
	inUse := p.regularServers()
	return p.predict(load, len(inUse), Slots(inUse))
}

func (p Pool) regularServers() []Server {
	return slices.DeleteFunc(slices.Clone(p.Servers), func(s Server) bool { return s.Standby })
}

// PredictAtBest returns optimistic response times for a rate of standard requests: every server is in use, and takes
// its requests from one common queue, so that none is idle while a request waits.
func (p Pool) PredictAtBest(rate quantity.Throughput) Prediction {
	prediction := p.predict(Load{Rate: rate, Weight: StandardWeight}, len(p.Servers), Slots(p.Servers))
	prediction.sharing = 0
	return prediction
}

// PredictWith returns the response times if the pool had some number of servers like its own, all in use.
func (p Pool) PredictWith(load Load, servers int) Prediction {
	return p.predict(load, servers, Slots(p.Servers)*servers/len(p.Servers))
}

// predict returns the response times on some servers with a total number of slots, which is 0 for no limit.
func (p Pool) predict(load Load, servers, slots int) Prediction {
	queue := Queue{
		Slots:       servers,
		ArrivalRate: load.Rate.PerSecond() * (StandardWeight.Float() / load.Weight.Float()),
		ServiceTime: p.ServiceTime(load.Weight),
	}
	if p.Slotted() {
		queue.Slots = slots
	}
	prediction := Prediction{Servers: servers, queue: queue}
	if p.Slotted() || !queue.Stable() {
		return prediction
	}
	prediction.busy = busyChance(servers, queue.utilisation())
	prediction.sharing = 1
	if slots > 0 {
		// The concurrency matters about as often as a request would take a server's last slot, or find none.
		concurrency := float64(slots) / float64(servers)
		prediction.sharing -= math.Pow(prediction.busy, concurrency-1)
	}
	return prediction
}

// needsStandby reports whether the enforcer would add a standby to the servers in use.
func (p Pool) needsStandby(load Load, inUse []Server) bool {
	const rounding = 1e-9
	if len(inUse) == 0 {
		return true
	}
	return p.predict(load, len(inUse), Slots(inUse)).queue.utilisation() > keepStandbyAbove+rounding
}

// Stable reports whether the servers can keep up with the load.
func (p Prediction) Stable() bool { return p.queue.Stable() }

// queueFor returns the queue as requests with the given mean service time meet it. The scheduler shares slot time
// fairly, so light requests overtake heavy ones. Every request waits equally for those that already hold the slots,
// which is 1-utilisation of the mean wait, and the rest of its wait is in proportion to its own service time.
func (p Prediction) queueFor(serviceTime float64) Queue {
	queue := p.queue
	if !queue.Stable() {
		return queue
	}
	stretch := 1 + queue.utilisation()*(serviceTime/queue.ServiceTime-1)
	queue.ServiceTime *= stretch
	queue.ArrivalRate /= stretch
	return queue
}

// Mean returns the mean response time of requests with the given mean service time. It is infinite if the
// prediction is not Stable.
func (p Prediction) Mean(serviceTime float64) float64 {
	queued := serviceTime + p.queueFor(serviceTime).MeanWait()
	shared := serviceTime / (1 - p.busy)
	return p.sharing*shared + (1-p.sharing)*queued
}

// Within returns the share of the requests with the given mean service time that are answered within a limit.
func (p Prediction) Within(limit, serviceTime float64) float64 {
	queued := p.queueFor(serviceTime).Within(limit, serviceTime)
	if p.sharing == 0 {
		return queued
	}
	shared := 1 - sharedTail(p.busy, limit/serviceTime)
	return p.sharing*shared + (1-p.sharing)*queued
}
