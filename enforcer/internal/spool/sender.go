package spool

import (
	"context"

	"example.com/esla/enforcer/internal/wire"
)

// Sender takes a spool's samples to the manager, in their order.
type Sender struct {
	Spool   *Spool
	Deliver func(context.Context, wire.Delivery) (wire.Receipt, error)
	// heard has the last of each id that the manager was known to have. A new manager may have fewer, and says so.
	heard map[string]int64
}

// Send makes one delivery, and reports whether there may be more to make at once.
func (s *Sender) Send(ctx context.Context) (more bool, err error) {
	delivery, err := s.Spool.Next(s.heard)
	if err != nil || len(delivery.Samples) == 0 && delivery.Spool == s.Spool.id { // an earlier id's samples must be known to be kept
		return false, err
	}
	receipt, err := s.Deliver(ctx, delivery)
	if err != nil {
		return false, err
	}
	s.heard = map[string]int64{delivery.Spool: receipt.Received}
	s.Spool.Drop(delivery.Spool, receipt.Stored)
	return len(delivery.Samples) > 0, nil
}
