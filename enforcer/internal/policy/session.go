package policy

import (
	"example.com/esla/internal/queueing"
)

// Sessions is one service's user sessions, with what is known of them. Times are in
// seconds. The policies in this file are those of Mazzucco, Mazzara and Dragoni, which
// give each service slots of its own.
type Sessions struct {
	Requests, Rate, Wait float64
	Charge, Penalty      float64
	Proportional         bool

	// ServiceTime is a mean, and Variability its squared coefficient of variation.
	ServiceTime, Variability float64
	// Offered is the sessions that come a second, and Active those that are sending.
	Offered float64
	Active  int
	// Backlog is the work that waits.
	Backlog float64
}

// Progress is how far a session has come.
type Progress struct{ Done, Waited float64 }

// load gives the slots that some sessions keep busy.
func (s Sessions) load(sessions float64) float64 { return sessions * s.Rate * s.ServiceTime }

func (s Sessions) length() float64 { return s.Requests / s.Rate }

// fine gives the penalty to be expected of a session, for the rest of its requests in a queue.
func (s Sessions) fine(p Progress, rest queueing.Session) float64 {
	rest.Rate = s.Rate
	rest.Requests = s.Requests - p.Done
	if rest.Requests <= 0 {
		return 0
	}
	chance, excess := rest.Overrun((s.Wait*s.Requests - p.Waited) / rest.Requests)
	if s.Proportional {
		return s.Penalty * excess * rest.Requests / s.Requests
	}
	return s.Penalty * chance
}

// alone gives the queue of some sessions on slots of their own.
func (s Sessions) alone(sessions, slots int) queueing.Session {
	return queueing.Session{Queue: queueing.Queue{Slots: slots, ArrivalRate: float64(sessions) * s.Rate, ServiceTime: s.ServiceTime}, Variability: s.Variability}
}

// worth gives what one of some sessions is expected to earn.
func (s Sessions) worth(sessions, slots int) float64 {
	return s.Charge - s.fine(Progress{}, s.alone(sessions, slots))
}

// OfferedLoads divides slots in proportion to the services' loads, each weighted by its
// penalty over its charge: the paper's equation 3. The loads are those of the active
// sessions or, for ofAll, those that there would be if none were refused.
func OfferedLoads(slots int, services []Sessions, ofAll bool) []int {
	weights := make([]float64, len(services))
	total := 0.0
	for i, s := range services {
		weights[i] = s.load(float64(s.Active))
		if ofAll {
			weights[i] = s.load(s.Offered * s.length())
		}
		if s.Charge > 0 && s.Penalty > 0 {
			weights[i] *= s.Penalty / s.Charge
		}
		total += weights[i]
	}
	parts := make([]int, len(services))
	left := slots
	if total == 0 {
		return parts
	}
	for i := range parts {
		weights[i] *= float64(slots) / total
		parts[i] = int(weights[i])
		left -= int(weights[i])
	}
	for range left {
		most := 0
		for i := range parts {
			if weights[i]-float64(parts[i]) > weights[most]-float64(parts[most]) {
				most = i
			}
		}
		parts[most]++
	}
	return parts
}

// Threshold gives the number of active sessions past which a service, on some slots,
// earns most by refusing. Sessions are taken to come and go as calls do on so many lines.
func Threshold(s Sessions, slots int) int {
	// odds is the weight of the state with so many active, and all that of the states up to it.
	odds := 1.0
	all := 1.0
	earned := 0.0
	for most := 0; ; most++ {
		next := odds * s.Offered * s.length() / float64(most+1)
		more := (earned*all + odds*s.worth(most+1, slots)) / (all + next)
		if more < earned || more <= 0 {
			return most
		}
		if more-earned <= 1e-9*s.Charge && s.load(float64(most)) >= float64(slots) {
			return most // nothing more is to be had, either way
		}
		odds = next / (all + next)
		all = 1
		earned = more
	}
}

func withOneMore(services []Sessions, of int) []Sessions {
	more := append([]Sessions(nil), services...)
	more[of].Active++
	return more
}

// CurrentState reports whether one more session is expected to earn more than it
// costs those that are active: the paper's algorithm 1. A sample of them may stand for all.
func CurrentState(slots int, services []Sessions, active [][]Progress, of int) bool {
	more := withOneMore(services, of)
	before := OfferedLoads(slots, services, false)
	after := OfferedLoads(slots, more, false)
	gain := more[of].worth(more[of].Active, after[of])
	for i, s := range services {
		for _, p := range active[i] {
			gain -= (s.fine(p, s.alone(more[i].Active, after[i])) - s.fine(p, s.alone(s.Active, before[i]))) * float64(s.Active) / float64(len(active[i]))
		}
	}
	return gain > 0
}

// LongRun reports whether the services would earn more, if each always had as many
// sessions as now, with one more.
func LongRun(slots int, services []Sessions, of int) bool {
	revenue := func(services []Sessions) (sum float64) {
		for i, slots := range OfferedLoads(slots, services, false) {
			sum += float64(services[i].Active) / services[i].length() * services[i].worth(services[i].Active, slots)
		}
		return sum
	}
	return revenue(withOneMore(services, of)) > revenue(services)
}
