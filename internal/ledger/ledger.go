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
	"net/url"
	"os"
	"path/filepath"
	"time"

	_ "modernc.org/sqlite" // the driver

	"example.com/esla/internal/safefile"
)

const (
	// FileName is the ledger's, in a state folder.
	FileName = "ledger.db"
	// Version is the format version that this esla writes, and the highest it reads.
	Version = 1
	// application marks the file as ours: "esla".
	application = 0x65736c61
)

//go:embed schema.sql
var schema string

// Ledger is one that is open.
type Ledger struct {
	db   *sql.DB
	lock *safefile.Lock
}

// Create opens the ledger of a state folder to write to it, and makes both if need be.
// Only one process can have it so.
func Create(folder string) (*Ledger, error) {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return nil, err
	}
	lock, err := safefile.TryLock(filepath.Join(folder, "ledger.lock"))
	if err != nil {
		return nil, fmt.Errorf("cannot use the state folder %s: %w", folder, safefile.Cause(err))
	}
	l, err := open(folder, "_pragma=journal_mode(wal)&_pragma=synchronous(full)&_txlock=immediate", true)
	if err != nil {
		lock.Release()
		return nil, err
	}
	l.lock = lock
	return l, nil
}

// Open opens one to read it, while an enforcer may be writing.
func Open(folder string) (*Ledger, error) {
	if _, err := os.Stat(filepath.Join(folder, FileName)); err != nil {
		return nil, fmt.Errorf("%s has no ledger (%w): esla run --state keeps one", folder, safefile.Cause(err))
	}
	return open(folder, "_pragma=query_only(1)", false)
}

func open(folder, options string, create bool) (*Ledger, error) {
	file := filepath.Join(folder, FileName)
	db, err := sql.Open("sqlite", "file:"+(&url.URL{Path: filepath.ToSlash(file)}).EscapedPath()+"?_pragma=busy_timeout(10000)&"+options)
	if err != nil {
		return nil, err
	}
	l := &Ledger{db: db}
	var version, owner, tables int
	err = db.QueryRow("SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_user_version, pragma_application_id").Scan(&version, &owner, &tables)
	switch {
	case err != nil:
	case tables == 0 && create:
		err = l.change(func(t *transaction) {
			t.exec(fmt.Sprintf("%sPRAGMA user_version = %d; PRAGMA application_id = %d", schema, Version, application))
		})
	case owner != application:
		err = errors.New("it is not a ledger of esla's")
	case version != Version:
		err = fmt.Errorf("it is in format version %d, and this esla reads version %d", version, Version)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, errors.Join(err, db.Close()))
	}
	return l, nil
}

// Close lets another process write to it.
func (l *Ledger) Close() error {
	if l.lock != nil {
		defer l.lock.Release()
	}
	return l.db.Close()
}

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
	if do(t); t.err != nil {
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

// exec gives the id of the row that it inserted.
func (t *transaction) exec(query string, args ...any) (id int64) {
	if statement := t.statement(query); t.err == nil {
		var result sql.Result
		if result, t.err = statement.Exec(args...); t.err == nil {
			id, t.err = result.LastInsertId()
		}
	}
	return id
}

// each scans every row of a query into the same places, and calls row.
func (t *transaction) each(query string, args, into []any, row func()) {
	statement := t.statement(query)
	if t.err != nil {
		return
	}
	rows, err := statement.Query(args...)
	if t.err = err; err != nil {
		return
	}
	for t.err == nil && rows.Next() {
		if t.err = rows.Scan(into...); t.err == nil {
			row()
		}
	}
	t.err = errors.Join(t.err, rows.Err(), rows.Close())
}

func list(values ...any) []any { return values }

// instant is a time as a column, where NULL is the zero time.
type instant struct{ *time.Time }

func (i instant) Scan(value any) error {
	if *i.Time = (time.Time{}); value != nil {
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
