// Package recorder looks after the contracts as a whole. Each second it takes the dispatchers'
// samples, judges them, switches levels, makes the reports that are due, and writes it all
// to the ledger. It is told the time, but for Run.
package recorder

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// Setup is what a steward needs.
type Setup struct {
	Ledger *ledger.Ledger
	// Site is the folder that the deployment came from, if that is known.
	Site string
	// SetOverrides is told of the switched levels and the overrides, at the start and as they change.
	SetOverrides func(wire.Overrides)
	Log          *slog.Logger
}

// Recorder is one that has taken over a ledger.
type Recorder struct {
	Setup
	started time.Time

	mu           sync.Mutex
	deployment   *config.Deployment
	wards        []*ward
	byID         map[config.ServiceID]*ward
	byDispatcher map[string][]*ward
	overrides    map[record.Subject]record.Override
	// past has how each service stood when it last had no ward. Its runs and its last violation are kept up.
	past *ledger.State
	// now is the time of the last tick.
	now   time.Time
	batch *ledger.Batch

	inbox
	scribe
}

// New takes over from the ledger's last manager.
func New(setup Setup, deployment *config.Deployment, now time.Time) (*Recorder, error) {
	now = now.Truncate(time.Second)
	s := &Recorder{Setup: setup, started: now, now: now, overrides: map[record.Subject]record.Override{}, batch: ledger.NewBatch(now)}
	if err := s.Ledger.Read(func(v ledger.View) { s.past = v.State() }); err != nil {
		return nil, err
	}
	s.openInbox(s.past.Spools)
	for _, o := range s.past.Overrides {
		s.overrides[o.Subject] = o
	}
	if err := s.Reload(deployment); err != nil {
		return nil, err
	}
	return s, s.Flush()
}

// Reload puts a deployment's terms in force. A service whose terms are as they were goes on undisturbed.
func (s *Recorder) Reload(deployment *config.Deployment) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	agreements := deployment.Agreements()
	ids, err := s.Ledger.Revise(s.now, agreements, s.Site)
	if err != nil {
		return err
	}
	kept := map[int64]*ward{}
	for _, id := range ids {
		kept[id] = nil
	}
	for _, w := range s.wards {
		if _, stays := kept[w.terms]; stays {
			kept[w.terms] = w
		} else {
			w.retire()
		}
	}
	s.deployment = deployment
	s.wards = nil
	s.byID = map[config.ServiceID]*ward{}
	s.byDispatcher = map[string][]*ward{}
	var fresh []*ward
	for i, id := range ids {
		w := kept[id]
		if w == nil {
			w = s.newWard(&agreements[i], id)
			fresh = append(fresh, w)
		}
		s.wards = append(s.wards, w)
		s.byID[w.ServiceID] = w
		for _, name := range w.Dispatchers {
			s.byDispatcher[name] = append(s.byDispatcher[name], w)
		}
	}
	if err := s.Ledger.Read(func(v ledger.View) {
		for _, w := range fresh {
			w.recall(v)
			w.recallViolations(v)
		}
	}); err != nil {
		s.Log.Error("running intervals start afresh, for the ledger cannot be read", "cause", err)
	}
	s.bookStrays()
	s.reviewOverrides()
	s.SetOverrides(s.orders())
	return nil
}

// Tick ends a second.
func (s *Recorder) Tick(now time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.now = now.Truncate(time.Second)
	s.batch.Until = s.now
	s.takeSamples()
	switched := false
	for _, w := range s.wards {
		switched = w.followLevels() || switched
		w.report()
	}
	if switched {
		s.SetOverrides(s.orders())
	}
}

// Run ticks until ctx ends. Writing is apart, so that a slow disk holds nothing up.
func (s *Recorder) Run(ctx context.Context) {
	// By then the samples of the second before have come.
	const lag = 250 * time.Millisecond
	ticked := make(chan struct{}, 1)
	var writer sync.WaitGroup
	writer.Go(func() {
		for range ticked {
			_ = s.Flush() // which raises its own alarm
		}
	})
	defer writer.Wait()
	defer close(ticked)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(time.Now().Add(-lag).Truncate(time.Second).Add(time.Second + lag))):
		}
		s.Tick(time.Now())
		select {
		case ticked <- struct{}{}:
		default:
		}
	}
}
