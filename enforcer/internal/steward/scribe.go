package steward

import (
	"sync"
	"sync/atomic"

	"example.com/esla/internal/ledger"
)

// scribe keeps what the ledger would not take, until it does.
type scribe struct {
	writing   sync.Mutex
	unwritten *ledger.Batch
	failure   atomic.Pointer[error]
}

// Write gives the ledger all that it does not have yet.
func (s *Steward) Write() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	batch := s.batch
	s.batch = ledger.NewBatch(s.now)
	s.mu.Unlock()
	if s.unwritten != nil {
		s.unwritten.Add(batch)
		batch = s.unwritten
	}
	err := s.Ledger.Write(batch)
	if s.unwritten = nil; err != nil {
		s.unwritten = batch
	} else {
		s.noteKept(batch.Spools)
	}
	switch failing := s.Failure() != nil; {
	case err != nil && !failing:
		s.Log.Error("alarm: the ledger cannot be written; traffic goes on, and its records wait in memory", "cause", err)
	case err == nil && failing:
		s.Log.Info("the ledger is written again, and nothing was lost")
	}
	s.failure.Store(&err)
	return err
}

// Failure says why the last write failed, or gives nil.
func (s *Steward) Failure() error {
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}
