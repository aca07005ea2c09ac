package session

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

// LimitUpdate is one computation of the limits of the lending or the threshold policy. Those limits change slowly
// and are expensive to compute, so the work is split out: Compute reads only the update's own copy of the
// measurements, and can run while the Table is in use. Other clients are meanwhile decided by the previous limits. A
// service that has no limit yet starts an update for each client.
type LimitUpdate struct {
	// number counts the table's updates, from 1.
	number   int
	policy   config.Policy
	at       time.Time
	slots    int
	services []*Service
	measured []policy.Sessions

	// limits and ownSlots are the results, with an entry for each service. The lending policy sets no ownSlots.
	limits   []float64
	ownSlots []int
}

// limitsAreStale reports whether the limits must be computed again before a session of s is decided.
func (t *Table) limitsAreStale(s *Service, slots int, now time.Time) bool {
	// Until this many sessions have come, each one changes the estimate of their rate too much to ignore.
	const fewArrivals = 5
	if t.pool.SessionPolicy == config.CurrentState || t.pool.SessionPolicy == config.LongRun {
		return false
	}
	last := t.lastUpdate
	if last == nil || last.slots != slots || s.limitUpdate == 0 || s.offered.count < fewArrivals {
		return true
	}
	return now.Sub(last.at) >= min(s.sessionLength(), time.Minute)
}

func (t *Table) newLimitUpdate(slots int, now time.Time) *LimitUpdate {
	t.updates++
	t.lastUpdate = &LimitUpdate{
		number:   t.updates,
		policy:   t.pool.SessionPolicy,
		at:       now,
		slots:    slots,
		services: slices.Clone(t.services),
		measured: t.measure(now),
	}
	return t.lastUpdate
}

// Compute works out the limits. It is the only method in this package that the caller need not serialise.
func (u *LimitUpdate) Compute() {
	if u.policy != config.Threshold {
		u.limits = policy.Lending(u.slots, u.measured)
		return
	}
	u.ownSlots = policy.SlotsByOfferedLoad(u.slots, u.measured, true)
	for i, slots := range u.ownSlots {
		u.limits = append(u.limits, float64(policy.SessionThreshold(u.measured[i], slots)))
	}
}

// Apply puts the computed limits in force, except where a later update has finished first.
func (u *LimitUpdate) Apply(now time.Time) {
	for i, s := range u.services {
		if s.index < 0 || s.limitUpdate > u.number {
			continue
		}
		s.limit = u.limits[i]
		s.limitUpdate = u.number
		if u.ownSlots != nil {
			s.table.scheduler.LimitSlots(s.queue, u.ownSlots[i], now)
		}
	}
}
