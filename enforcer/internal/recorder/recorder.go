// Package recorder is the manager's bookkeeping. Each second it takes the dispatchers' samples, has package
// compliance evaluate them, makes the reports that are due, and writes usage, violations, level changes and mail to
// the ledger. For monthly terms it also writes traffic and outages, and throttles the services that have used an
// allowance. It holds an operator's level switches and overrides. No request waits for it.
//
// Only Run reads the clock. Everything else is told the time.
package recorder

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// Setup is what a Recorder needs.
type Setup struct {
	Ledger *ledger.Ledger
	// Site is the folder that the deployment came from, if that is known.
	Site string
	// SetOverrides is given the switched levels, the throttles and the overrides, at the start and whenever they
	// change. It is called with the recorder's lock held, so it must not call the recorder.
	SetOverrides func(wire.Overrides)
	Log          *slog.Logger
}

// Recorder keeps one ledger up to date. Only the active manager has one.
//
// Lock order: writer.mu, then mu, then any one of inbox.mu, the ledger's lock, or the locks that SetOverrides takes.
type Recorder struct {
	Setup
	started time.Time
	inbox   inbox
	writer  ledgerWriter

	// mu guards the fields below, and every serviceState.
	mu         sync.Mutex
	deployment *config.Deployment
	evaluator  *compliance.Evaluator
	services   []*serviceState
	byID       map[config.ServiceID]*serviceState
	overrides  map[record.Subject]record.Override
	// terms has the ledger's versions of terms, and runs the times at which each dispatcher was running.
	terms termsIndex
	runs  record.Runs
	// meteredOn lists the metered services of each dispatcher.
	meteredOn map[string][]*serviceState
	// countedInward marks the services whose bandwidth is counted from clients to backends.
	countedInward map[config.ServiceID]bool
	// allowances has those that can throttle a service.
	allowances []*allowance
	// unknownReadings has the readings of services that the manager's files do not have yet.
	unknownReadings []timedReading
	// now is the time of the last tick.
	now time.Time
	// batch collects what the next Flush writes.
	batch *ledger.Batch
}

// New returns a recorder that continues from where the ledger's last manager stopped.
func New(setup Setup, deployment *config.Deployment, now time.Time) (*Recorder, error) {
	now = now.Truncate(time.Second)
	r := &Recorder{
		Setup:     setup,
		started:   now,
		now:       now,
		overrides: map[record.Subject]record.Override{},
		batch:     ledger.NewBatch(now),
	}
	revised, err := r.Ledger.Revise(now, deployment.Agreements(), r.Site)
	if err != nil {
		return nil, err
	}
	// The state is read after the revision, so that it has the services' new names.
	var saved *ledger.State
	if err := r.Ledger.Read(func(v ledger.View) { saved = v.State() }); err != nil {
		return nil, err
	}
	r.runs = saved.Runs
	r.inbox.restore(saved.Spools)
	r.evaluator = compliance.New(saved.LastViolation)
	for _, o := range saved.Overrides {
		r.overrides[o.Subject] = o
	}
	if err := r.take(deployment, revised, saved); err != nil {
		return nil, err
	}
	return r, r.Flush()
}

// Tick ends a second: it records and evaluates the samples that have arrived, updates levels and throttles, and
// makes reports.
func (r *Recorder) Tick(now time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.now = now.Truncate(time.Second)
	r.batch.Until = r.now
	r.renewAllowances()
	r.recordSamples()
	mustPublish := r.updateThrottles()
	for _, s := range r.services {
		s.recordOutages()
		if s.updateLevel() {
			mustPublish = true
		}
		s.sendDueReports()
	}
	if mustPublish {
		r.publishOverrides()
	}
}

// Run ticks each second until ctx ends. Another goroutine does the writing, so that a slow disk delays no tick.
func (r *Recorder) Run(ctx context.Context) {
	ticked := make(chan struct{}, 1)
	var writer sync.WaitGroup
	writer.Go(func() {
		for range ticked {
			_ = r.Flush() // Flush raises its own alarm.
		}
	})
	defer writer.Wait()
	defer close(ticked)
	for {
		next := time.Now().Add(-wire.EvaluationLag).Truncate(time.Second).Add(time.Second + wire.EvaluationLag)
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(next)):
		}
		r.Tick(time.Now())
		select {
		case ticked <- struct{}{}:
		default:
		}
	}
}
