package ledger

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
)

// entry is one change to a ledger. Every copy of it takes the same entries in the same order.
type entry struct {
	Version int `json:"version"`
	// After is the ID of the entry before it, or "" for a ledger's first.
	ID    string `json:"id"`
	After string `json:"after"`

	Revision *revision `json:"revision,omitempty"`
	Batch    *Batch    `json:"batch,omitempty"`
	// Sent is the ID of a mail.
	Sent string `json:"sent,omitempty"`
}

// Journal takes an entry for other copies of a ledger, and says where it has put it.
type Journal func(entry []byte) (position string, err error)

// Replicate has each entry go to a journal before it is written here. After a failure it
// is unknown which of the two has it, so the ledger then takes none until it is given a journal again.
func (l *Ledger) Replicate(journal Journal) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.journal = journal
	l.halted.Set(nil)
}

// Halted gives that failure, or nil.
func (l *Ledger) Halted() error { return l.halted.Get() }

// Position gives that of the last entry which came from a journal or went to one, or "".
func (v View) Position() string { return v.t.fact("position") }

func (l *Ledger) record(e entry) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.Halted(); err != nil {
		return err
	}
	err := l.change(func(t *transaction) {
		e.Version = Version
		e.ID = rand.Text()
		e.After = t.fact("last entry")
		t.apply(e)
		if l.journal != nil && t.err == nil {
			var position string
			data, err := json.Marshal(e)
			t.err = err
			if err == nil {
				position, t.err = l.journal(data)
			}
			t.setFact("position", position)
		}
	})
	if err != nil && l.journal != nil {
		l.halted.Set(err)
	}
	return err
}

// ErrOtherLedger says that a journal's entries do not follow on from a ledger's own.
var ErrOtherLedger = errors.New("this ledger is not a copy of the one in JetStream. Stop this manager and keep its " + FileName +
	", whose records may be nowhere else; then start it from a backup of the active manager's")

// Apply takes an entry from a journal, unless that was its last.
func (l *Ledger) Apply(data []byte, position string) error {
	var e entry
	if err := json.Unmarshal(data, &e); err != nil {
		return err
	} else if e.Version != Version {
		return fmt.Errorf("the active manager writes format version %d, and this esla reads version %d", e.Version, Version)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.change(func(t *transaction) {
		switch last := t.fact("last entry"); {
		case t.err != nil, last == e.ID:
		case last == e.After:
			t.apply(e)
		default:
			t.err = ErrOtherLedger
		}
		t.setFact("position", position)
	})
}

func (t *transaction) apply(e entry) {
	if e.Revision != nil {
		t.revise(e.Revision)
	}
	if e.Batch != nil {
		t.write(e.Batch)
	}
	if e.Sent != "" {
		t.exec("DELETE FROM outbox WHERE id = ?", e.Sent)
	}
	t.setFact("last entry", e.ID)
}

func (t *transaction) fact(name string) (value string) {
	t.each("SELECT value FROM facts WHERE name = ?", list(name), list(&value), func() {})
	return value
}

func (t *transaction) setFact(name, value string) {
	t.exec("REPLACE INTO facts VALUES (?, ?)", name, value)
}

// table is a map whose keys need not be text. In JSON it is a list.
type table[Key comparable, Value any] map[Key]Value

type pair[Key, Value any] struct {
	Key   Key   `json:"of"`
	Value Value `json:"is"`
}

func (t table[Key, Value]) MarshalJSON() ([]byte, error) {
	pairs := make([]pair[Key, Value], 0, len(t))
	for key, value := range t {
		pairs = append(pairs, pair[Key, Value]{key, value})
	}
	return json.Marshal(pairs)
}

func (t *table[Key, Value]) UnmarshalJSON(data []byte) error {
	var pairs []pair[Key, Value]
	err := json.Unmarshal(data, &pairs)
	*t = make(table[Key, Value], len(pairs))
	for _, p := range pairs {
		(*t)[p.Key] = p.Value
	}
	return err
}
