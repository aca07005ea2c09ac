package recorder

import (
	"sync"

	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/records/ledger"
)

// ledgerWriter holds the records that the ledger failed to take, until a later write succeeds.
type ledgerWriter struct {
	// mu guards unwritten, and keeps writes in order. It is taken before the recorder's lock.
	mu        sync.Mutex
	unwritten *ledger.Batch
	failure   lasterr.Value
}

// Flush writes everything that the ledger does not have yet.
func (r *Recorder) Flush() error {
	r.writer.mu.Lock()
	defer r.writer.mu.Unlock()
	r.mu.Lock()
	batch := r.takeBatch()
	recounts := r.dueRecounts()
	r.mu.Unlock()
	if err := r.write(batch); err != nil {
		return err
	}
	r.recountAllowances(recounts)
	return nil
}

// write stores a batch, after any records that earlier writes failed to store. The caller holds writer.mu.
func (r *Recorder) write(batch *ledger.Batch) error {
	w := &r.writer
	if w.unwritten != nil {
		w.unwritten.Add(batch)
		batch = w.unwritten
	}

	wasFailing := w.failure.Get() != nil
	err := r.Ledger.Write(batch)
	w.failure.Set(err)
	if err != nil {
		w.unwritten = batch
		if !wasFailing {
			r.Log.Error("alarm: the ledger cannot be written; traffic goes on, and its records wait in memory",
				"cause", err)
		}
		return err
	}
	w.unwritten = nil
	r.inbox.markStored(batch.Spools)
	if wasFailing {
		r.Log.Info("the ledger is written again, and nothing was lost")
	}
	return nil
}

// takeBatch returns what has been recorded since its last call. The caller holds r.mu.
func (r *Recorder) takeBatch() *ledger.Batch {
	batch := r.batch
	r.batch = ledger.NewBatch(r.now)
	return batch
}
