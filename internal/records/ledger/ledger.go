// Package ledger is the enforcer's record, in SQLite: the terms in force, what was
// delivered, violations, changes of level, overrides, and the mail that is still to go.
//
// All that one second adds is one transaction, so a process that is killed leaves a
// ledger that is whole, and counts nothing twice.
package ledger

import (
	"context"
	"database/sql"
	"database/sql/driver"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"example.com/esla/internal/base/database"
	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/base/safefile"
)

const (
	// FileName is the ledger's, in a state folder.
	FileName = "ledger.db"
	// Version is the format version that this esla writes, and the highest it reads.
	Version = 1
)

//go:embed schema.sql
var schema string

var format = database.Format{Name: "ledger", Application: 0x65736c61, Version: Version, Schema: schema}

// Ledger is one that is open.
type Ledger struct {
	db *database.File

	mu      sync.Mutex // orders entries
	journal Journal
	halted  lasterr.Value
}

// Create opens the ledger of a state folder to write to it, and makes both if need be.
func Create(folder string) (*Ledger, error) {
	db, err := format.Create(folder, database.Full)
	if err != nil {
		return nil, err
	}
	return &Ledger{db: db}, nil
}

// Open opens one to read it, while an enforcer may be writing.
func Open(folder string) (*Ledger, error) {
	if _, err := os.Stat(filepath.Join(folder, FileName)); err != nil {
		return nil, fmt.Errorf("%s has no ledger (%w): give the --state of esla run or esla manager", folder, safefile.Cause(err))
	}
	db, err := format.Open(folder)
	return &Ledger{db: db}, err
}

// Close lets another process write to it.
func (l *Ledger) Close() error { return l.db.Close() }

// transaction does nothing more after its first error, so that its steps need not each be checked.
type transaction struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
	err      error
}

func (l *Ledger) transact(readOnly bool, do func(*transaction)) error {
	tx, err := l.db.BeginTx(context.Background(), &sql.TxOptions{ReadOnly: readOnly})
	if err != nil {
		return err
	}
	t := &transaction{tx: tx, prepared: map[string]*sql.Stmt{}}
	do(t)
	if t.err != nil {
		_ = tx.Rollback() // which SQLite may have done already
		return t.err
	}
	return tx.Commit()
}

func (l *Ledger) change(do func(*transaction)) error { return l.transact(false, do) }

func (t *transaction) statement(query string) *sql.Stmt {
	if t.err == nil && t.prepared[query] == nil {
		t.prepared[query], t.err = t.tx.Prepare(query)
	}
	return t.prepared[query]
}

func (t *transaction) exec(query string, args ...any) {
	if statement := t.statement(query); t.err == nil {
		_, t.err = statement.Exec(args...)
	}
}

// each scans every row of a query into the same places, and calls row.
func (t *transaction) each(query string, args, into []any, row func()) {
	statement := t.statement(query)
	if t.err != nil {
		return
	}
	rows, err := statement.Query(args...)
	t.err = err
	if err != nil {
		return
	}
	for t.err == nil && rows.Next() {
		t.err = rows.Scan(into...)
		if t.err == nil {
			row()
		}
	}
	t.err = errors.Join(t.err, rows.Err(), rows.Close())
}

func list(values ...any) []any { return values }

// instant is a time as a column, where NULL is the zero time.
type instant struct{ *time.Time }

func (i instant) Scan(value any) error {
	*i.Time = (time.Time{})
	if value != nil {
		*i.Time = time.Unix(value.(int64), 0).UTC() // the tables are strict
	}
	return nil
}

// document is a value as a column of JSON.
type document[T any] struct{ value *T }

func asJSON[T any](value *T) document[T] { return document[T]{value} }

func (d document[T]) Scan(text any) error {
	*d.value = *new(T)
	return json.Unmarshal([]byte(text.(string)), d.value)
}

func (d document[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(d.value)
	return string(text), err
}
