// Package spool is a dispatcher process's on-disk queue of samples. A sample stays in the spool until the manager's
// ledger has stored it, so no usage is lost while the manager is unreachable. The spool also stores the services'
// switched levels and throttles, so that they survive a restart.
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

// addThrottles adds the table that holds the JSON of the throttles, in one row. The format's version does not change,
// because the first release ignores the table, and so can still open the spool.
const addThrottles = `
	CREATE TABLE IF NOT EXISTS throttles (throttles TEXT NOT NULL) STRICT;
	INSERT INTO throttles SELECT '[]' WHERE NOT EXISTS (SELECT * FROM throttles);`

// maxUnwrittenBytes limits the samples that wait in memory while the disk is full. Beyond it, the oldest are dropped.
const maxUnwrittenBytes = 64 << 20

// Spool is an open spool file, with a buffer in memory for when the disk is full. Its methods other than Close are
// safe for concurrent use.
type Spool struct {
	folder string
	// id identifies the spool to the manager, which remembers the last sample number of each ID. A process that starts
	// on a full disk cannot read the file's ID, and uses a new one, so a file can hold samples of several IDs.
	id string

	// mu guards the fields below. No other lock is taken under it.
	mu sync.Mutex
	// db is nil while the disk is too full to open the file.
	db         *database.File
	lastNumber int64
	retained   encodedRetained
	// unwritten holds the newest samples while they cannot be written, and failure is the last write's error.
	unwritten []encodedSample
	failure   error
}

// encodedSample is a sample's number and its JSON.
type encodedSample struct {
	number int64
	data   []byte
}

// encodedRetained is the JSON of each list in a wire.Retained.
type encodedRetained struct{ switched, throttles string }

// Open opens a state folder's spool, and creates it if it does not exist. If the disk is full, the spool works in
// memory until there is room, and Status returns the failure.
func Open(folder string) (*Spool, error) {
	// Numbers start from the clock, because the manager may have seen later numbers than those that reached the disk.
	s := &Spool{folder: folder, id: rand.Text(), lastNumber: time.Now().UnixMicro()}
	id, retained, err := s.openFile()
	if database.IsDiskFault(err) {
		s.failure = err
		return s, nil
	}
	if err != nil {
		return nil, err
	}
	s.id = id
	s.retained = retained
	return s, nil
}

// openFile opens the database, and returns the ID, the switched levels and the throttles that are stored in it.
func (s *Spool) openFile() (id string, retained encodedRetained, err error) {
	db, err := format.Create(s.folder, database.Quick)
	if err != nil {
		return "", retained, err
	}
	fail := func(err error) error {
		return fmt.Errorf("%s: %w", filepath.Join(s.folder, format.File()), errors.Join(err, db.Close()))
	}
	const initialise = "INSERT INTO spool SELECT ?, 0, '[]' WHERE NOT EXISTS (SELECT * FROM spool)"
	if _, err := db.Exec(initialise, s.id); err != nil {
		return "", retained, fail(err)
	}
	if _, err := db.Exec(addThrottles); err != nil {
		return "", retained, fail(err)
	}
	var lastNumber int64
	row := db.QueryRow("SELECT id, last, switched, throttles FROM spool, throttles")
	if err := row.Scan(&id, &lastNumber, &retained.switched, &retained.throttles); err != nil {
		return "", retained, fail(err)
	}
	s.db = db
	s.lastNumber = max(s.lastNumber, lastNumber)
	return id, retained, nil
}

// Close closes the file, which lets another process open it.
func (s *Spool) Close() error {
	if s.db == nil {
		return nil
	}
	return s.db.Close()
}

// Retained returns what was last passed to Add, by this process or an earlier one.
func (s *Spool) Retained() (retained wire.Retained) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// If either of these fails, the manager's next grant has the list.
	_ = json.Unmarshal([]byte(s.retained.switched), &retained.Switched)
	_ = json.Unmarshal([]byte(s.retained.throttles), &retained.Throttles)
	return retained
}

// Add numbers and stores samples, and replaces the switched levels and the throttles. If the write fails, Add returns
// the error, and the samples wait in memory for the next call.
func (s *Spool) Add(samples []wire.Sample, retained wire.Retained) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, sample := range samples {
		s.lastNumber++
		sample.Number = s.lastNumber
		data, _ := json.Marshal(sample) // A sample has no floats, so this cannot fail.
		s.unwritten = append(s.unwritten, encodedSample{number: sample.Number, data: data})
	}
	switched, _ := json.Marshal(retained.Switched)
	throttles, _ := json.Marshal(retained.Throttles)
	s.retained = encodedRetained{switched: string(switched), throttles: string(throttles)}
	s.failure = s.write()
	if s.failure != nil {
		s.trimUnwritten()
		return s.failure
	}
	s.unwritten = nil
	return nil
}

func (s *Spool) trimUnwritten() {
	size := 0
	for i, sample := range slices.Backward(s.unwritten) {
		size += len(sample.data)
		if size > maxUnwrittenBytes {
			s.unwritten = s.unwritten[i+1:]
			return
		}
	}
}

// write stores the unwritten samples and the spool's state in one transaction.
func (s *Spool) write() error {
	if s.db == nil {
		// The spool keeps the ID that the manager knows it by now. The samples already in the file keep their own.
		if _, _, err := s.openFile(); err != nil {
			return err
		}
	}
	tx, err := s.db.Begin()
	if err != nil {
		return err
	}
	if err := s.writeRows(tx); err != nil {
		_ = tx.Rollback() // SQLite may have rolled back already.
		return err
	}
	return tx.Commit()
}

func (s *Spool) writeRows(tx *sql.Tx) error {
	const update = "UPDATE spool SET id = ?, last = ?, switched = ?"
	if _, err := tx.Exec(update, s.id, s.lastNumber, s.retained.switched); err != nil {
		return err
	}
	if _, err := tx.Exec("UPDATE throttles SET throttles = ?", s.retained.throttles); err != nil {
		return err
	}
	for _, sample := range s.unwritten {
		_, err := tx.Exec("INSERT INTO samples VALUES (?, ?, ?)", sample.number, s.id, string(sample.data))
		if err != nil {
			return err
		}
	}
	return nil
}

// Status returns the number of samples in the spool, and the error of the last write if that failed.
func (s *Spool) Status() (waiting int, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.db != nil {
		failure = s.db.QueryRow("SELECT count(*) FROM samples").Scan(&waiting)
	}
	return waiting + len(s.unwritten), cmp.Or(s.failure, failure)
}
