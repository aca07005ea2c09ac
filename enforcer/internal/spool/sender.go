package spool

import (
	"context"

	"example.com/esla/enforcer/internal/wire"
)

// Sender delivers a spool's samples to the manager in order, and deletes those that the ledger has stored. It is not
// safe for concurrent use.
type Sender struct {
	Spool   *Spool
	Deliver func(context.Context, wire.Delivery) (wire.Receipt, error)
	// received maps the spool ID of the last delivery to the last sample that the manager acknowledged. A new manager
	// may have fewer samples, and then its receipt moves the number back.
	received map[string]int64
}

// Send makes one delivery, and reports whether more samples may be waiting.
func (s *Sender) Send(ctx context.Context) (more bool, err error) {
	delivery, err := s.Spool.nextDelivery(s.received)
	if err != nil {
		return false, err
	}
	// An empty delivery for an earlier ID is still sent. Its receipt says when that ID's samples can be deleted, and
	// the current ID's samples wait until then.
	if len(delivery.Samples) == 0 && delivery.Spool == s.Spool.id {
		return false, nil
	}
	receipt, err := s.Deliver(ctx, delivery)
	if err != nil {
		return false, err
	}
	s.received = map[string]int64{delivery.Spool: receipt.Received}
	s.Spool.deleteStored(delivery.Spool, receipt.Stored)
	return len(delivery.Samples) > 0, nil
}
