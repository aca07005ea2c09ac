package session

import (
	"math"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// arrivals estimates a rate of sessions, over about twenty of their lengths.
type arrivals struct {
	count, seconds float64
	at             time.Time
}

func (a arrivals) until(now time.Time, length time.Duration) arrivals {
	memory := 20 * length.Seconds()
	kept := math.Exp(-now.Sub(a.at).Seconds() / memory)
	return arrivals{a.count * kept, a.seconds*kept + memory*(1-kept), now}
}

func (a *arrivals) note(now time.Time, length time.Duration) {
	*a = a.until(now, length)
	a.count++
}

func (b *Table) measure(now time.Time) []policy.Sessions {
	all := make([]policy.Sessions, len(b.services))
	for i, s := range b.services {
		t := s.terms
		offered := s.offered.until(now, s.length())
		all[i] = policy.Sessions{
			Requests: float64(t.Requests), Rate: t.Rate.PerSecond(), Wait: time.Duration(t.Wait).Seconds(),
			Charge: t.Charge.Float(), Penalty: t.Penalty.Float(), Proportional: t.Proportional,
			Offered: offered.count / max(offered.seconds, s.length().Seconds()), Active: s.active.Len(), Backlog: s.queue.Backlog(),
		}
		all[i].ServiceTime, all[i].Variability = s.queue.Work()
	}
	return all
}

func (b *Table) admits(s *Service, now time.Time) bool {
	slots := b.scheduler.SlotsForSessions()
	rule := b.pool.SessionPolicy
	guaranteed := float64(s.active.Len()+1)*s.terms.Rate.PerSecond() <= s.queue.Guarantee()
	if guaranteed || rule == config.AdmitAll || slots >= queue.NoLimit {
		return true
	}
	if slots == 0 {
		return false
	}
	all := b.measure(now)
	switch rule {
	case config.CurrentState:
		return policy.CurrentState(slots, all, b.progress(), s.index)
	case config.LongRun:
		return policy.LongRun(slots, all, s.index)
	}
	// The others' limits move slowly, and are dear to find.
	if slots != b.slots || now.Sub(b.limitedAt) >= min(s.length(), time.Minute) || s.offered.count < 5 {
		b.limit(slots, all, now)
	}
	if rule == config.Threshold {
		return float64(all[s.index].Active) < b.limits[s.index]
	}
	return policy.LoadWith(all, s.index) <= b.limits[s.index]
}

func (b *Table) limit(slots int, all []policy.Sessions, now time.Time) {
	b.slots = slots
	b.limitedAt = now
	b.limits = nil
	if b.pool.SessionPolicy == config.Lending {
		b.limits = policy.Lending(slots, all)
		return
	}
	for i, part := range policy.OfferedLoads(slots, all, true) {
		b.limits = append(b.limits, float64(policy.Threshold(all[i], part)))
		b.scheduler.Confine(b.services[i].queue, part, now)
	}
}

// allot divides the slots again as a session starts or stops, for the policies that do so.
func (b *Table) allot(now time.Time) {
	if rule := b.pool.SessionPolicy; rule == config.CurrentState || rule == config.LongRun {
		for i, part := range policy.OfferedLoads(b.scheduler.SlotsForSessions(), b.measure(now), false) {
			b.scheduler.Confine(b.services[i].queue, part, now)
		}
	}
}

// progress takes an even sample, so that a decision costs little however many are active.
func (b *Table) progress() [][]policy.Progress {
	const sample = 32
	all := make([][]policy.Progress, len(b.services))
	for i, s := range b.services {
		stride := s.active.Len()/sample + 1
		for n, e := 0, s.active.Front(); e != nil; n, e = n+1, e.Next() {
			if session := e.Value.(*Session); n%stride == 0 {
				all[i] = append(all[i], policy.Progress{Done: float64(session.ended), Waited: session.waited.Seconds()})
			}
		}
	}
	return all
}
