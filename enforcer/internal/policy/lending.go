package policy

import (
	"math"

	"example.com/esla/internal/queueing"
)

// maxStates bounds the states that a session policy examines, and so its time and memory. A pool that can carry
// more sessions than this is examined in batches of sessions, which moves a limit by under 1% of the pool.
const maxStates = 1024

// Lending returns, for each service, the load on the pool above which the service's new sessions are refused. No
// slot is reserved for any service, so none is idle while a request waits.
//
// The pool is modelled as a birth-and-death process of sessions of the mean size. Dynamic programming gives the cost
// of one more session in each state: the penalties that it causes, and the better sessions that will be refused for
// it. A service is admitted while its charge covers that cost. So as the pool fills, the services that pay least for
// their work are the first to be refused.
func Lending(slots int, services []Sessions) []float64 { return lending(slots, services, maxStates) }

func lending(slots int, services []Sessions, states int) []float64 {
	m := newLendingModel(slots, services, states)
	m.solve()
	limits := make([]float64, len(services))
	for i, s := range services {
		limits[i] = m.limit(s)
	}
	return limits
}

// lendingModel is the Markov decision process behind Lending. In state n, n batches of sessions are active.
type lendingModel struct {
	services []Sessions
	// offered is the new sessions a second. work and concurrent are the slots that they would keep busy, and the
	// number that would be active, if none were refused.
	offered, work, concurrent float64
	// sessionLoad is the slots that a mean session keeps busy, and batch is the sessions in a batch, at least 1.
	sessionLoad, batch float64
	// penalties has the penalties a second in each state, and costs the cost of admitting one more mean session.
	penalties, costs []float64
}

func newLendingModel(slots int, services []Sessions, states int) *lendingModel {
	m := &lendingModel{services: services}
	var requests, squaredWork float64
	for _, s := range services {
		m.offered += s.Offered
		m.concurrent += s.Offered * s.length()
		m.work += s.Offered * s.Requests * s.ServiceTime
		requests += s.Offered * s.Requests
		squaredWork += s.Offered * s.Requests * s.ServiceTime * s.ServiceTime * (1 + s.Variability)
	}
	m.sessionLoad = m.work / m.concurrent
	serviceTime := m.work / requests
	variability := squaredWork/requests/(serviceTime*serviceTime) - 1

	// No session could be worth a load of more than this many times the slots.
	const hopelessLoad = 1.25
	sessions := hopelessLoad * float64(slots) / m.sessionLoad
	m.batch = max(sessions/float64(states), 1)
	m.penalties = make([]float64, int(sessions/m.batch)+2)
	m.costs = make([]float64, len(m.penalties))
	for state := range m.penalties {
		active := float64(state) * m.batch
		arrivalRate := active * m.sessionLoad / serviceTime
		shared := queueing.Session{
			Queue:       queueing.Queue{Slots: slots, ArrivalRate: arrivalRate, ServiceTime: serviceTime},
			Variability: variability,
			Transient:   true,
		}
		for _, s := range services {
			m.penalties[state] += active / m.concurrent * s.Offered * s.expectedPenalty(Progress{}, shared)
		}
	}
	return m
}

// margin returns what a session of a service earns over its cost, given the cost of a mean session.
func (m *lendingModel) margin(s Sessions, cost float64) float64 {
	return s.Charge - cost*s.Requests*s.ServiceTime*m.offered/m.work
}

// gain returns the margin a second from admitting every session that covers its cost.
func (m *lendingModel) gain(cost float64) (sum float64) {
	for _, s := range m.services {
		sum += s.Offered * max(m.margin(s, cost), 0)
	}
	return sum
}

// solve finds the long-run revenue by bisection, and leaves the costs that go with it. A revenue is right if
// Bellman's equation also holds for the empty pool.
func (m *lendingModel) solve() {
	const iterations = 40
	low := 0.0
	high := m.gain(0)
	for range iterations {
		revenue := (low + high) / 2
		m.setCosts(revenue)
		if revenue < m.gain(m.costs[0]) {
			low = revenue
		} else {
			high = revenue
		}
	}
	m.setCosts(low)
}

// setCosts derives each state's cost from the next state's by Bellman's equation, for a guess at the revenue a second.
func (m *lendingModel) setCosts(revenue float64) {
	last := len(m.costs) - 1
	m.costs[last] = math.MaxFloat32
	for state := last; state > 0; state-- {
		surplus := revenue + m.penalties[state] - m.gain(m.costs[state])
		m.costs[state-1] = max(surplus*m.concurrent/m.offered/(float64(state)*m.batch), 0)
	}
}

// limit returns the load at which a service's margin falls to zero.
func (m *lendingModel) limit(s Sessions) float64 {
	state := 0
	for m.margin(s, m.costs[state]) >= 0 {
		state++
	}
	if state == 0 {
		return 0
	}
	// Real sessions are of all sizes, so the limit lies between two states.
	before := m.margin(s, m.costs[state-1])
	after := m.margin(s, m.costs[state])
	return m.sessionLoad * m.batch * (float64(state) + before/(before-after))
}

// LoadWith returns the slots that all the active sessions, and one more of one service, keep busy.
//
// Lending's limits assume a queue that starts empty, so queued work counts as load too: the load of clearing it
// within half a session's length. Without that, a pool that is always at its limit would never catch up.
func LoadWith(services []Sessions, of int) (load float64) {
	for _, s := range withOneMore(services, of) {
		load += s.load(float64(s.Active)) + s.Backlog/(s.length()/2)
	}
	return load
}
