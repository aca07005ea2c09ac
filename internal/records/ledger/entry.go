package ledger

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
)

// entry is one change to a ledger, and the unit of replication. Every replica applies the same entries in the same
// order.
type entry struct {
	Version int    `json:"version"`
	ID      string `json:"id"`
	// After is the ID of the previous entry, or "" for a ledger's first entry.
	After string `json:"after"`

	Revision *revision `json:"revision,omitempty"`
	Batch    *Batch    `json:"batch,omitempty"`
	// Sent is the ID of a mail to remove from the outbox.
	Sent string `json:"sent,omitempty"`
}

// Journal appends an entry to the log that replicas read, and returns the entry's position there.
type Journal func(entry []byte) (position string, err error)

// Replicate makes the ledger append each entry to a journal before it commits the entry. After a failed write it is
// unknown which of the two has the entry, so the ledger halts: it accepts no entry until Replicate is called again.
func (l *Ledger) Replicate(journal Journal) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.journal = journal
	l.halted.Set(nil)
}

// Halted returns the failure that halted a replicated ledger, or nil.
func (l *Ledger) Halted() error { return l.halted.Get() }

// Position returns the journal position of the last entry that was read from or appended to a journal, or "".
func (v View) Position() string { return v.t.fact(positionFact) }

// commit applies a new entry, and appends it to the journal if there is one.
func (l *Ledger) commit(e entry) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.Halted(); err != nil {
		return err
	}
	err := l.update(func(t *transaction) {
		e.Version = Version
		e.ID = rand.Text()
		e.After = t.fact(lastEntryFact)
		t.apply(e)
		if l.journal != nil {
			t.appendTo(l.journal, e)
		}
	})
	if err != nil && l.journal != nil {
		l.halted.Set(err)
	}
	return err
}

func (t *transaction) appendTo(journal Journal, e entry) {
	if t.err != nil {
		return
	}
	data, err := json.Marshal(e)
	if err != nil {
		t.err = err
		return
	}
	position, err := journal(data)
	if err != nil {
		t.err = err
		return
	}
	t.setFact(positionFact, position)
}

// ErrOtherLedger means that a journal's entry does not follow the ledger's last entry: the two histories differ.
var ErrOtherLedger = errors.New("this ledger is not a copy of the one in JetStream. Stop this manager and keep its " +
	FileName + ", whose records may be nowhere else; then start it from a backup of the active manager's")

// Apply applies an entry that was read from a journal. If that entry is already the ledger's last, Apply only records
// the position.
func (l *Ledger) Apply(data []byte, position string) error {
	var e entry
	if err := json.Unmarshal(data, &e); err != nil {
		return err
	}
	if e.Version < 1 || e.Version > Version {
		return fmt.Errorf("the active manager writes format version %d, and this esla reads version %d",
			e.Version, Version)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.update(func(t *transaction) {
		last := t.fact(lastEntryFact)
		if t.err != nil {
			return
		}
		switch last {
		case e.ID: // The entry has been applied already.
		case e.After:
			t.apply(e)
		default:
			t.err = ErrOtherLedger
		}
		t.setFact(positionFact, position)
	})
}

func (t *transaction) apply(e entry) {
	if e.Revision != nil {
		t.applyRevision(e.Revision)
	}
	if e.Batch != nil {
		t.applyBatch(e.Batch)
		if e.Version == 1 {
			t.noteVersion1Runs()
		}
	}
	if e.Sent != "" {
		t.exec("DELETE FROM outbox WHERE id = ?", e.Sent)
	}
	t.setFact(lastEntryFact, e.ID)
}

// pairMap is a map whose keys need not be strings. Its JSON form is a list of key-value pairs.
type pairMap[Key comparable, Value any] map[Key]Value

type pair[Key, Value any] struct {
	Key   Key   `json:"of"`
	Value Value `json:"is"`
}

func (m pairMap[Key, Value]) MarshalJSON() ([]byte, error) {
	pairs := make([]pair[Key, Value], 0, len(m))
	for key, value := range m {
		pairs = append(pairs, pair[Key, Value]{Key: key, Value: value})
	}
	return json.Marshal(pairs)
}

func (m *pairMap[Key, Value]) UnmarshalJSON(data []byte) error {
	var pairs []pair[Key, Value]
	err := json.Unmarshal(data, &pairs)
	*m = make(pairMap[Key, Value], len(pairs))
	for _, p := range pairs {
		(*m)[p.Key] = p.Value
	}
	return err
}
