// Package spool keeps a process's samples on disk until the manager's ledger has them,
// and the levels that its services were last switched to.
package spool

import (
	"cmp"
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/database"
)

var format = database.Format{Name: "spool", Application: 0x65736c73, Version: 1, Schema: `
	CREATE TABLE spool (id TEXT NOT NULL, last INTEGER NOT NULL, switched TEXT NOT NULL) STRICT;
	CREATE TABLE samples (number INTEGER PRIMARY KEY, spool TEXT NOT NULL, sample TEXT NOT NULL) STRICT;`}

// Spool is one that is open.
type Spool struct {
	folder, id string

	mu sync.Mutex
	// db is nil for as long as the disk is too full to open it.
	db       *database.File
	last     int64
	switched string
	// unwritten has the latest samples, while the disk does not take them.
	unwritten []row
	failure   error
}

type row struct {
	number int64
	sample []byte
}

// Open opens that of a state folder, and makes it if need be. While the disk is full, it has
// one in memory alone, and Status says so.
func Open(folder string) (*Spool, error) {
	// The manager may have had later numbers than the file's, which never reached the disk.
	s := &Spool{folder: folder, id: rand.Text(), last: time.Now().UnixMicro()}
	s.failure = s.open(&s.id, &s.switched)
	if s.failure != nil && !database.IsDiskFault(s.failure) {
		return nil, s.failure
	}
	return s, nil
}

func (s *Spool) open(id, switched *string) error {
	db, err := format.Create(s.folder, database.Quick)
	if err != nil {
		return err
	}
	var last int64
	_, err = db.Exec("INSERT INTO spool SELECT ?, 0, '[]' WHERE NOT EXISTS (SELECT * FROM spool)", s.id)
	if err == nil {
		err = db.QueryRow("SELECT * FROM spool").Scan(id, &last, switched)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Join(s.folder, format.File()), errors.Join(err, db.Close()))
	}
	s.db = db
	s.last = max(s.last, last)
	return nil
}

// Close lets another process open it.
func (s *Spool) Close() error {
	if s.db == nil {
		return nil
	}
	return s.db.Close()
}

// Switched gives the levels that were last added.
func (s *Spool) Switched() (levels []wire.SwitchedLevel) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = json.Unmarshal([]byte(s.switched), &levels) // or the manager says again
	return levels
}

// Add numbers some samples, and keeps them. What cannot be written waits in memory, up to a limit.
func (s *Spool) Add(samples []wire.Sample, switched []wire.SwitchedLevel) error {
	const mostBytes = 64 << 20
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, sample := range samples {
		s.last++
		sample.Number = s.last
		text, _ := json.Marshal(sample) // which has only text and whole numbers
		s.unwritten = append(s.unwritten, row{s.last, text})
	}
	text, _ := json.Marshal(switched)
	s.switched = string(text)
	if s.write() == nil {
		s.unwritten = nil
	}
	size := 0
	for i, r := range slices.Backward(s.unwritten) {
		size += len(r.sample)
		if size > mostBytes {
			s.unwritten = s.unwritten[i+1:]
			break
		}
	}
	return s.failure
}

func (s *Spool) write() (err error) {
	defer func() { s.failure = err }()
	// It keeps the id that the manager has come to know. Samples from before keep theirs.
	if s.db == nil {
		if err := s.open(new(string), new(string)); err != nil {
			return err
		}
	}
	tx, err := s.db.Begin()
	if err != nil {
		return err
	}
	_, err = tx.Exec("UPDATE spool SET id = ?, last = ?, switched = ?", s.id, s.last, s.switched)
	for i := 0; i < len(s.unwritten) && err == nil; i++ {
		_, err = tx.Exec("INSERT INTO samples VALUES (?, ?, ?)", s.unwritten[i].number, s.id, string(s.unwritten[i].sample))
	}
	if err != nil {
		_ = tx.Rollback() // which SQLite may have done already
		return err
	}
	return tx.Commit()
}

// Status counts the samples that wait, and says why the last could not be written.
func (s *Spool) Status() (waiting int, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.db != nil {
		failure = s.db.QueryRow("SELECT count(*) FROM samples").Scan(&waiting)
	}
	return waiting + len(s.unwritten), cmp.Or(s.failure, failure)
}

// Next gives as many samples as one message should have: those of the oldest id that it has, after the last that was heard of that.
func (s *Spool) Next(heard map[string]int64) (wire.Delivery, error) {
	const mostSamples, mostBytes = 1000, 1 << 20
	s.mu.Lock()
	defer s.mu.Unlock()
	id := s.id
	if s.db != nil {
		if err := s.db.QueryRow("SELECT spool FROM samples ORDER BY number LIMIT 1").Scan(&id); err != nil && !errors.Is(err, sql.ErrNoRows) {
			return wire.Delivery{}, err
		}
	}
	after := heard[id]
	delivery := wire.Delivery{Spool: id, After: after}
	size := 0
	full := func() bool { return size >= mostBytes || len(delivery.Samples) == mostSamples }
	take := func(text []byte) error {
		delivery.Samples = append(delivery.Samples, wire.Sample{})
		size += len(text)
		return json.Unmarshal(text, &delivery.Samples[len(delivery.Samples)-1])
	}
	var err error
	if s.db != nil {
		var rows *sql.Rows
		rows, err = s.db.Query("SELECT sample FROM samples WHERE number > ? AND spool = ? ORDER BY number", after, id)
		if err != nil {
			return delivery, err
		}
		for err == nil && !full() && rows.Next() {
			var text sql.RawBytes
			err = rows.Scan(&text)
			if err == nil {
				err = take(text)
			}
		}
		err = errors.Join(err, rows.Err(), rows.Close())
	}
	for _, r := range s.unwritten {
		if err == nil && id == s.id && r.number > after && !full() {
			err = take(r.sample)
		}
	}
	return delivery, err
}

// Drop forgets an id's samples up to a number. If it cannot, the manager knows them when they come again.
func (s *Spool) Drop(id string, kept int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unwritten = slices.DeleteFunc(s.unwritten, func(r row) bool { return id == s.id && r.number <= kept })
	if s.db != nil {
		_, _ = s.db.Exec("DELETE FROM samples WHERE number <= ? AND spool = ?", kept, id)
	}
}
