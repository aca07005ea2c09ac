package policy

import (
	"math"
	"slices"

	"example.com/esla/internal/queueing"
)

// The admission policies in this file are from the paper by Mazzucco, Mazzara and Dragoni. They give each service slots
// of its own.

// Sessions holds the terms and the measurements of one service's user sessions. Times are in seconds.
type Sessions struct {
	// A session sends Requests requests, at Rate per second. It is promised a mean wait of at most Wait.
	Requests, Rate, Wait float64
	// Charge is earned for each session, and Penalty is paid for each session whose mean wait is too long.
	Charge, Penalty float64
	// Proportional is true if Penalty is paid for each second by which the mean wait is too long.
	Proportional bool

	// ServiceTime is the mean work of a request, and Variability its squared coefficient of variation.
	ServiceTime, Variability float64
	// Offered is the sessions that arrive per second, admitted or not.
	Offered float64
	// Active counts the admitted sessions that are still sending.
	Active int
	// Backlog is the work that is waiting in the service's queues.
	Backlog float64
}

// Progress is the state of one active session: the requests that it has completed, and their total wait in seconds.
type Progress struct{ Done, Waited float64 }

// load returns the slots that a number of the service's sessions keep busy.
func (s Sessions) load(sessions float64) float64 { return sessions * s.Rate * s.ServiceTime }

// length returns the seconds that a session lasts.
func (s Sessions) length() float64 { return s.Requests / s.Rate }

// expectedPenalty returns the expected penalty of a session, if its remaining requests go through the given queue.
func (s Sessions) expectedPenalty(p Progress, remaining queueing.Session) float64 {
	remaining.Rate = s.Rate
	remaining.Requests = s.Requests - p.Done
	if remaining.Requests <= 0 {
		return 0
	}
	allowedWait := (s.Wait*s.Requests - p.Waited) / remaining.Requests
	probability, excess := remaining.Overrun(allowedWait)
	if s.Proportional {
		return s.Penalty * excess * remaining.Requests / s.Requests
	}
	return s.Penalty * probability
}

// dedicatedQueue returns the queue that a number of the service's sessions form on slots of their own.
func (s Sessions) dedicatedQueue(sessions, slots int) queueing.Session {
	return queueing.Session{
		Queue:       queueing.Queue{Slots: slots, ArrivalRate: float64(sessions) * s.Rate, ServiceTime: s.ServiceTime},
		Variability: s.Variability,
	}
}

// expectedRevenue returns the charge less the expected penalty of a new session, which is one of a number of sessions
// that share some slots.
func (s Sessions) expectedRevenue(sessions, slots int) float64 {
	return s.Charge - s.expectedPenalty(Progress{}, s.dedicatedQueue(sessions, slots))
}

// SlotsByOfferedLoad divides slots among services in proportion to their loads, each weighted by its penalty over
// its charge. This is the paper's equation 3. The loads are those of the active sessions or, with includeRefused, those
// that there would be if no session were refused.
func SlotsByOfferedLoad(slots int, services []Sessions, includeRefused bool) []int {
	weights := make([]float64, len(services))
	total := 0.0
	for i, s := range services {
		sessions := float64(s.Active)
		if includeRefused {
			sessions = s.Offered * s.length()
		}
		weights[i] = s.load(sessions)
		if s.Charge > 0 && s.Penalty > 0 {
			weights[i] *= s.Penalty / s.Charge
		}
		total += weights[i]
	}
	parts := make([]int, len(services))
	if total == 0 {
		return parts
	}
	// Scale the weights to slots, round down, and give the slots that are left to the largest remainders.
	left := slots
	for i := range parts {
		weights[i] *= float64(slots) / total
		parts[i] = int(weights[i])
		left -= parts[i]
	}
	remainder := func(i int) float64 { return weights[i] - float64(parts[i]) }
	for range left {
		largest := 0
		for i := range parts {
			if remainder(i) > remainder(largest) {
				largest = i
			}
		}
		parts[largest]++
	}
	return parts
}

// SessionThreshold returns the limit on active sessions with which a service earns the most on its slots. Sessions are
// modelled as an Erlang loss system, in which a session that arrives at the limit is refused.
func SessionThreshold(s Sessions, slots int) int { return sessionThreshold(s, slots, maxStates) }

// sessionThreshold takes sessions in batches, if the slots can carry more of them than states.
func sessionThreshold(s Sessions, slots, states int) int {
	batch := max(float64(slots)/s.load(1)/float64(states), 1)
	sessions := func(batches int) int { return int(float64(batches) * batch) }
	// Under the current limit, atLimit is the probability that the limit is reached, and revenue is the expected
	// revenue of an offered session.
	atLimit := 1.0
	revenue := 0.0
	for limit := range 2 * states {
		// Raising the limit adds one state, with this probability relative to all the earlier states together.
		newState := atLimit * s.Offered * s.length() / batch / float64(limit+1)
		nextRevenue := (revenue + atLimit*s.expectedRevenue(sessions(limit+1), slots)) / (1 + newState)
		if nextRevenue < revenue || nextRevenue <= 0 {
			return sessions(limit)
		}
		if nextRevenue-revenue <= 1e-9*s.Charge && s.load(float64(sessions(limit))) >= float64(slots) {
			return sessions(limit) // a higher limit would make no difference
		}
		atLimit = newState / (1 + newState)
		revenue = nextRevenue
	}
	// Revenue still rises at twice the slots' capacity, so the charge outweighs the penalty, and no limit pays.
	return math.MaxInt32
}

// withOneMore returns a copy of services in which the service at an index has one more active session.
func withOneMore(services []Sessions, index int) []Sessions {
	more := slices.Clone(services)
	more[index].Active++
	return more
}

// AdmitByCurrentState reports whether to admit a session to the service at an index, by the paper's algorithm 1:
// the session must be expected to earn more than it adds to the penalties of the active sessions. active holds the
// progress of each service's active sessions, or of a sample of them.
func AdmitByCurrentState(slots int, services []Sessions, active [][]Progress, index int) bool {
	more := withOneMore(services, index)
	slotsBefore := SlotsByOfferedLoad(slots, services, false)
	slotsAfter := SlotsByOfferedLoad(slots, more, false)
	gain := more[index].expectedRevenue(more[index].Active, slotsAfter[index])
	for i, s := range services {
		before := s.dedicatedQueue(s.Active, slotsBefore[i])
		after := s.dedicatedQueue(more[i].Active, slotsAfter[i])
		for _, p := range active[i] {
			addedPenalty := s.expectedPenalty(p, after) - s.expectedPenalty(p, before)
			gain -= addedPenalty * float64(s.Active) / float64(len(active[i]))
		}
	}
	return gain > 0
}

// AdmitByLongRun reports whether to admit a session to the service at an index, by comparing steady states: the
// services must earn more per second with that session than without it, if their numbers of active sessions never
// changed.
func AdmitByLongRun(slots int, services []Sessions, index int) bool {
	return steadyRevenue(slots, withOneMore(services, index)) > steadyRevenue(slots, services)
}

// steadyRevenue returns what the services would earn per second, if each always had as many sessions as it has now.
func steadyRevenue(slots int, services []Sessions) float64 {
	parts := SlotsByOfferedLoad(slots, services, false)
	sum := 0.0
	for i, s := range services {
		sum += float64(s.Active) / s.length() * s.expectedRevenue(s.Active, parts[i])
	}
	return sum
}
