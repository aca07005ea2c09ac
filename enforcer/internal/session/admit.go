package session

import (
	"math"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// arrivalRate is an exponentially weighted count of new sessions, and of the seconds in which they came. Its time
// constant is twenty session lengths.
type arrivalRate struct {
	count, seconds float64
	at             time.Time
}

// decayed returns the estimate as it stands at a later time.
func (a arrivalRate) decayed(now time.Time, sessionLength time.Duration) arrivalRate {
	timeConstant := 20 * sessionLength.Seconds()
	weight := math.Exp(-now.Sub(a.at).Seconds() / timeConstant)
	return arrivalRate{count: a.count * weight, seconds: a.seconds*weight + timeConstant*(1-weight), at: now}
}

// Offer counts a client that wants a new session. If the policy's limits are out of date, it returns an update that
// the caller must compute and apply before it calls Open.
func (s *Service) Offer(now time.Time) *LimitUpdate {
	t := s.table
	t.Expire(now)
	s.offered = s.offered.decayed(now, s.sessionLength())
	s.offered.count++

	slots := t.scheduler.SlotsForSessions()
	if s.index < 0 || slots == 0 || t.admitsWithoutPolicy(s, slots) || !t.limitsAreStale(s, slots, now) {
		return nil
	}
	return t.newLimitUpdate(slots, now)
}

// admitsWithoutPolicy reports whether one more session is within the service's guarantee, or nothing limits it.
func (t *Table) admitsWithoutPolicy(s *Service, slots int) bool {
	guaranteed := float64(s.active.Len()+1)*s.terms.Rate.PerSecond() <= s.queue.Guarantee()
	return guaranteed || t.pool.SessionPolicy == config.AdmitAll || slots >= queue.NoLimit
}

// admits reports whether the pool's policy accepts one more session of a service.
func (t *Table) admits(s *Service, now time.Time) bool {
	slots := t.scheduler.SlotsForSessions()
	if t.admitsWithoutPolicy(s, slots) {
		return true
	}
	if slots == 0 {
		return false
	}
	switch t.pool.SessionPolicy {
	case config.CurrentState:
		return policy.AdmitByCurrentState(slots, t.measure(now), t.sampleProgress(), s.index)
	case config.LongRun:
		return policy.AdmitByLongRun(slots, t.measure(now), s.index)
	case config.Threshold:
		return float64(s.active.Len()) < s.limit
	}
	return policy.LoadWith(t.measure(now), s.index) <= s.limit
}

// measure returns the terms and the present load of each service, as the policies take them.
func (t *Table) measure(now time.Time) []policy.Sessions {
	all := make([]policy.Sessions, len(t.services))
	for i, s := range t.services {
		offered := s.offered.decayed(now, s.sessionLength())
		serviceTime, variability := s.queue.Work()
		all[i] = policy.Sessions{
			Requests:     float64(s.terms.Requests),
			Rate:         s.terms.Rate.PerSecond(),
			Wait:         time.Duration(s.terms.Wait).Seconds(),
			Charge:       s.terms.Charge.Float(),
			Penalty:      s.terms.Penalty.Float(),
			Proportional: s.terms.Proportional,
			ServiceTime:  serviceTime,
			Variability:  variability,
			Offered:      offered.count / max(offered.seconds, s.sessionLength().Seconds()),
			Active:       s.active.Len(),
			Backlog:      s.queue.Backlog(),
		}
	}
	return all
}

// divideSlots divides the slots among the services again, under the policies that do so whenever a session becomes
// active or stops being active.
func (t *Table) divideSlots(now time.Time) {
	if t.pool.SessionPolicy != config.CurrentState && t.pool.SessionPolicy != config.LongRun {
		return
	}
	for i, slots := range policy.SlotsByOfferedLoad(t.scheduler.SlotsForSessions(), t.measure(now), false) {
		t.scheduler.LimitSlots(t.services[i].queue, slots, now)
	}
}

// sampleProgress returns the progress of an even sample of each service's active sessions. Sampling keeps a
// decision cheap however many sessions are active.
func (t *Table) sampleProgress() [][]policy.Progress {
	const sampleSize = 32
	all := make([][]policy.Progress, len(t.services))
	for i, s := range t.services {
		stride := s.active.Len()/sampleSize + 1
		position := 0
		for element := s.active.Front(); element != nil; element = element.Next() {
			if position%stride == 0 {
				session := element.Value.(*Session)
				all[i] = append(all[i], policy.Progress{Done: float64(session.ended), Waited: session.waited.Seconds()})
			}
			position++
		}
	}
	return all
}
