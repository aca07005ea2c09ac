// Package steward looks after the contracts as a whole. Each second it gathers what the
// dispatchers have counted, judges it, switches levels, makes the reports that are due,
// and writes it all to the ledger. It is told the time, but for Run.
package steward

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/ledger"
)

// Source gives the counts of a service on one dispatcher, and its requests in progress.
type Source func() (monitor.Counts, int)

// Setup is what a steward needs.
type Setup struct {
	Deployment *config.Deployment
	Sources    map[config.ServiceID][]Source
	Ledger     *ledger.Ledger
	// Site is the folder that the deployment came from, if that is known.
	Site string
	// Obey is told of the switched levels and the overrides, at the start and as they change.
	Obey func(control.Orders)
	Log  *slog.Logger
}

// Steward is one that has begun a run in its ledger.
type Steward struct {
	Setup
	started time.Time

	mu        sync.Mutex
	wards     []*ward
	byID      map[config.ServiceID]*ward
	overrides map[ledger.Subject]ledger.Override
	// now is the time of the last tick, and measured the seconds of all runs until then.
	now           time.Time
	measured      int64
	lastViolation int64
	batch         *ledger.Batch

	scribe
}

// New takes over from the ledger's last run.
func New(setup Setup, now time.Time) (*Steward, error) {
	now = now.Truncate(time.Second)
	agreements := setup.Deployment.Agreements()
	past, err := setup.Ledger.Begin(now, agreements, setup.Site)
	if err != nil {
		return nil, err
	}
	s := &Steward{
		Setup: setup, started: now, byID: map[config.ServiceID]*ward{}, overrides: map[ledger.Subject]ledger.Override{},
		now: now, measured: past.Measured, lastViolation: past.LastViolation, batch: ledger.NewBatch(),
	}
	s.batch.Until = now
	for i := range agreements {
		w := s.newWard(&agreements[i], past.Terms[i], past)
		s.wards, s.byID[w.ServiceID] = append(s.wards, w), w
	}
	for _, o := range past.Overrides {
		if err := s.take(o); err != nil {
			s.Log.Warn("override released", "of", o.Subject.String(), "cause", err)
			s.batch.Overrides = append(s.batch.Overrides, ledger.Override{Subject: o.Subject, At: now})
		}
	}
	s.Obey(s.orders())
	return s, s.Write()
}

// Tick ends a second.
func (s *Steward) Tick(now time.Time) {
	// A process that was frozen, or a host that slept, was as good as down.
	const frozen = 10 * time.Second
	s.mu.Lock()
	defer s.mu.Unlock()
	now, before := now.Truncate(time.Second), s.now
	s.now, s.batch.Until = now, now
	wasDown := now.Sub(before) > frozen
	if wasDown {
		s.batch.Gaps = append(s.batch.Gaps, ledger.Run{Start: before, End: now})
	} else {
		s.measured += max(now.Unix()-before.Unix(), 0)
	}
	switched := false
	for _, w := range s.wards {
		if wasDown {
			w.noteDowntime(before)
		}
		w.count(before, false)
		switched = w.followLevels() || switched
		w.report()
	}
	if switched {
		s.Obey(s.orders())
	}
}

// Run ticks until ctx ends. Writing is apart, so that a slow disk holds nothing up.
func (s *Steward) Run(ctx context.Context) {
	ticked := make(chan struct{}, 1)
	var writer sync.WaitGroup
	writer.Go(func() {
		for range ticked {
			_ = s.Write() // which raises its own alarm
		}
	})
	defer writer.Wait()
	defer close(ticked)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(time.Now().Truncate(time.Second).Add(time.Second))):
		}
		s.Tick(time.Now())
		select {
		case ticked <- struct{}{}:
		default:
		}
	}
}

// Finish writes what is left, once nothing more is counted.
func (s *Steward) Finish() error {
	s.mu.Lock()
	for _, w := range s.wards {
		w.count(s.now, true)
		w.closeViolations()
		w.report()
	}
	s.mu.Unlock()
	return s.Write()
}
