package recorder

import (
	"sync"

	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/records/ledger"
)

// scribe keeps what the ledger would not take, until it does.
type scribe struct {
	writing   sync.Mutex
	unwritten *ledger.Batch
	failure   lasterr.Value
}

// Flush gives the ledger all that it does not have yet.
func (s *Recorder) Flush() error {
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
	s.unwritten = nil
	if err != nil {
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
	s.failure.Set(err)
	return err
}

// Failure says why the last write failed, or gives nil.
func (s *Recorder) Failure() error { return s.failure.Get() }
