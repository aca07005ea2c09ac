// Package recorder is the manager's bookkeeping. Each second it takes the dispatchers' samples, has package
// compliance evaluate them, makes the reports that are due, and writes usage, violations, level changes and mail to
// the ledger. It also holds an operator's level switches and overrides. No request waits for it.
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
	// SetOverrides is given the switched levels and the overrides, at the start and whenever they change. It is
	// called with the recorder's lock held, so it must not call the recorder.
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
	// saved is the ledger's state at the start. A service updates it on retiring, and each sample updates its Runs.
	saved *ledger.State
	// versions caches the ledger's terms of the services whose samples came late.
	versions map[config.ServiceID][]record.Terms
	// unknownReadings has the readings of services that the manager's files do not have yet.
	unknownReadings []wire.Reading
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
	if err := r.Ledger.Read(func(v ledger.View) { r.saved = v.State() }); err != nil {
		return nil, err
	}
	r.inbox.restore(r.saved.Spools)
	r.evaluator = compliance.New(r.saved.LastViolation)
	for _, o := range r.saved.Overrides {
		r.overrides[o.Subject] = o
	}
	if err := r.Reload(deployment); err != nil {
		return nil, err
	}
	return r, r.Flush()
}

// Reload puts a deployment's terms in force. A service whose terms have not changed goes on undisturbed.
func (r *Recorder) Reload(deployment *config.Deployment) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	revised, err := r.Ledger.Revise(r.now, deployment.Agreements(), r.Site)
	if err != nil {
		return err
	}
	var agreements []config.Agreement
	var termsIDs []int64
	for _, version := range revised {
		agreements = append(agreements, version.Agreement)
		termsIDs = append(termsIDs, version.ID)
	}
	r.deployment = deployment
	added := r.replaceServices(agreements, termsIDs)
	err = r.Ledger.Read(func(v ledger.View) {
		for _, s := range added {
			s.restoreScores(v)
			s.restoreLatestViolations(v)
		}
	})
	if err != nil {
		r.Log.Error("running intervals start again, because the ledger cannot be read", "cause", err)
	}
	r.retryUnknownReadings()
	r.releaseStaleOverrides()
	r.publishOverrides()
	return nil
}

// replaceServices retires the services whose terms have ended, and returns those that it adds for new terms.
// termsIDs has the ledger's ID for each agreement.
func (r *Recorder) replaceServices(agreements []config.Agreement, termsIDs []int64) (added []*serviceState) {
	byTerms := map[int64]*serviceState{}
	for _, id := range termsIDs {
		byTerms[id] = nil
	}
	for _, s := range r.services {
		if _, unchanged := byTerms[s.termsID]; unchanged {
			byTerms[s.termsID] = s
		} else {
			s.retire()
		}
	}

	r.services = nil
	r.byID = map[config.ServiceID]*serviceState{}
	var evaluated []*compliance.Service
	for i, id := range termsIDs {
		s := byTerms[id]
		if s == nil {
			s = r.newService(&agreements[i], id)
			added = append(added, s)
		}
		r.services = append(r.services, s)
		r.byID[s.ServiceID] = s
		evaluated = append(evaluated, s.compliance)
	}
	r.evaluator.SetServices(evaluated)
	return added
}

// Tick ends a second: it records and evaluates the samples that have arrived, updates levels, and makes reports.
func (r *Recorder) Tick(now time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.now = now.Truncate(time.Second)
	r.batch.Until = r.now
	r.recordSamples()
	anySwitched := false
	for _, s := range r.services {
		if s.updateLevel() {
			anySwitched = true
		}
		s.sendDueReports()
	}
	if anySwitched {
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
