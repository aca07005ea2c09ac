package spool

import (
	"database/sql"
	"encoding/json"
	"errors"
	"slices"

	"example.com/esla/enforcer/internal/wire"
)

// A delivery takes no more samples once it has reached either of these limits.
const (
	maxDeliverySamples = 1000
	maxDeliveryBytes   = 1 << 20
)

// deliveryBuilder fills a delivery with samples, and counts their encoded size.
type deliveryBuilder struct {
	delivery wire.Delivery
	bytes    int
}

func (b *deliveryBuilder) full() bool {
	return b.bytes >= maxDeliveryBytes || len(b.delivery.Samples) == maxDeliverySamples
}

func (b *deliveryBuilder) add(data []byte) error {
	b.bytes += len(data)
	var sample wire.Sample
	if err := json.Unmarshal(data, &sample); err != nil {
		return err
	}
	b.delivery.Samples = append(b.delivery.Samples, sample)
	return nil
}

// addFromFile adds the file's samples that belong in the delivery, until the delivery is full.
func (b *deliveryBuilder) addFromFile(db *sql.DB) (err error) {
	const query = "SELECT sample FROM samples WHERE number > ? AND spool = ? ORDER BY number"
	rows, err := db.Query(query, b.delivery.After, b.delivery.Spool)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for !b.full() && rows.Next() {
		var data sql.RawBytes
		if err := rows.Scan(&data); err != nil {
			return err
		}
		if err := b.add(data); err != nil {
			return err
		}
	}
	return rows.Err()
}

// nextDelivery returns the next samples to send. They have the spool's oldest ID, and follow the last sample that the
// manager has received of that ID.
func (s *Spool) nextDelivery(received map[string]int64) (wire.Delivery, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	id, err := s.oldestID()
	if err != nil {
		return wire.Delivery{}, err
	}
	after := received[id]
	b := deliveryBuilder{delivery: wire.Delivery{Spool: id, After: after}}
	if s.db != nil {
		if err := b.addFromFile(s.db.DB); err != nil {
			return wire.Delivery{}, err
		}
	}
	for _, sample := range s.unwritten {
		if id != s.id || sample.number <= after || b.full() {
			continue
		}
		if err := b.add(sample.data); err != nil {
			return wire.Delivery{}, err
		}
	}
	return b.delivery, nil
}

// oldestID returns the ID of the oldest sample in the file, or the spool's current ID if there is none.
func (s *Spool) oldestID() (id string, err error) {
	if s.db == nil {
		return s.id, nil
	}
	err = s.db.QueryRow("SELECT spool FROM samples ORDER BY number LIMIT 1").Scan(&id)
	if errors.Is(err, sql.ErrNoRows) {
		return s.id, nil
	}
	return id, err
}

// deleteStored deletes an ID's samples up to a number. A failure is harmless, because the manager ignores duplicates.
func (s *Spool) deleteStored(id string, stored int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if id == s.id {
		s.unwritten = slices.DeleteFunc(s.unwritten, func(sample encodedSample) bool { return sample.number <= stored })
	}
	if s.db != nil {
		_, _ = s.db.Exec("DELETE FROM samples WHERE number <= ? AND spool = ?", stored, id)
	}
}
