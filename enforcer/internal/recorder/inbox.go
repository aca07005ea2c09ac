package recorder

import (
	"maps"
	"sync"

	"example.com/esla/enforcer/internal/wire"
)

// inbox accepts each sample exactly once. Samples are numbered within their dispatcher's spool. The ledger stores a
// spool's number in the same write as the samples up to it, and the dispatcher keeps them until a receipt says so.
type inbox struct {
	// mu guards all fields. It is separate from the recorder's lock, so that a delivery never waits for a tick.
	mu sync.Mutex
	// received and stored have, for each spool, the number of the last sample accepted and the last in the ledger.
	received, stored map[string]int64
	// samples wait for the next tick, and positions has the numbers that they bring their spools to.
	samples   []wire.Sample
	positions map[string]int64
}

func (in *inbox) restore(stored map[string]int64) {
	in.received = maps.Clone(stored)
	in.stored = stored
	in.positions = map[string]int64{}
}

// Deliver accepts the samples that the recorder has not had. It accepts none if earlier samples are missing.
func (r *Recorder) Deliver(d wire.Delivery) wire.Receipt {
	in := &r.inbox
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, sample := range d.Samples {
		if received := in.received[d.Spool]; d.After <= received && sample.Number > received {
			in.samples = append(in.samples, sample)
			in.received[d.Spool] = sample.Number
			in.positions[d.Spool] = sample.Number
		}
	}
	return wire.Receipt{Received: in.received[d.Spool], Stored: in.stored[d.Spool]}
}

// drain returns the samples that are waiting, and the spools' positions after them.
func (in *inbox) drain() (samples []wire.Sample, positions map[string]int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	samples = in.samples
	positions = in.positions
	in.samples = nil
	in.positions = map[string]int64{}
	return samples, positions
}

// markStored records the positions that have reached the ledger.
func (in *inbox) markStored(positions map[string]int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	maps.Copy(in.stored, positions)
}
