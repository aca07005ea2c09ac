// Package ledger is the enforcer's durable record, in SQLite: the terms in force, usage, outages, violations, level
// changes, overrides, and the outbox of unsent mail. It also holds the measurements that were ingested from files.
// Statements are computed from it.
//
// Everything that one second adds is one transaction, so a process that is killed leaves a consistent ledger, and
// counts nothing twice. A standby manager keeps a replica by applying the active manager's entries from a journal.
package ledger

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"example.com/esla/internal/base/database"
	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/base/safefile"
)

const (
	// FileName is the name of the ledger's file in a state folder.
	FileName = "ledger.db"
	// Version is the format version that this esla writes, and the highest it reads.
	Version = 2
)

var (
	//go:embed schema1.sql
	schema1 string
	//go:embed schema2.sql
	schema2 string
)

var format = database.Format{
	Name:        "ledger",
	Application: 0x65736c61,
	Version:     Version,
	Schema:      schema1,
	Migrations:  []string{schema2},
}

// Ledger is an open ledger file. It is safe for concurrent use.
type Ledger struct {
	db *database.File

	// mu guards journal, and is held for the whole of an entry's transaction, so entries have one order. Callers may
	// hold their own locks. The only call out of this package under mu is to journal. Reads do not take mu.
	mu      sync.Mutex
	journal Journal
	// halted is the failure that stopped a replicated ledger from accepting entries.
	halted lasterr.Value
}

// Create opens a state folder's ledger for writing, and creates the folder and the ledger if they do not exist.
// It migrates a ledger of an earlier format. Only one process at a time can have a ledger open for writing.
func Create(folder string) (*Ledger, error) {
	db, err := format.Create(folder, database.Full)
	if err != nil {
		return nil, err
	}
	return &Ledger{db: db}, nil
}

// Open opens a state folder's ledger for reading, in whichever format version it has. An enforcer may be writing to
// it at the same time.
func Open(folder string) (*Ledger, error) {
	if _, err := os.Stat(filepath.Join(folder, FileName)); err != nil {
		return nil, fmt.Errorf("%s has no ledger (%w): give the --state of esla run, esla manager or esla ingest",
			folder, safefile.Cause(err))
	}
	db, err := format.Open(folder)
	return &Ledger{db: db}, err
}

// Close closes the file, which lets another process open it for writing.
func (l *Ledger) Close() error { return l.db.Close() }
