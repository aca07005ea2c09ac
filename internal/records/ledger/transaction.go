package ledger

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// transaction is an SQL transaction with a sticky error: after the first failure every method does nothing, so
// callers need not check each step.
type transaction struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
	err      error

	// version, numbers and recent cache the file's format version, and the tables services and recent.
	version int
	numbers map[config.ServiceID]serviceNumber
	recent  recentMeasurements
	// buffers holds the counts that were last read from each source, so that the next read can reuse the memory.
	buffers [sourceCount][]record.Count
}

// fail makes an error the transaction's, unless it is nil or the transaction has failed already.
func (t *transaction) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

// transact runs do in a transaction, which it commits unless a step failed.
func (l *Ledger) transact(options *sql.TxOptions, do func(*transaction)) error {
	tx, err := l.db.BeginTx(context.Background(), options)
	if err != nil {
		return err
	}
	t := &transaction{tx: tx, prepared: map[string]*sql.Stmt{}}
	do(t)
	if t.err != nil {
		_ = tx.Rollback() // SQLite may have rolled back already.
		return t.err
	}
	return tx.Commit()
}

// update runs do in a read-write transaction.
func (l *Ledger) update(do func(*transaction)) error { return l.transact(&sql.TxOptions{}, do) }

// prepare returns the prepared statement for a query, which is cached for the rest of the transaction.
func (t *transaction) prepare(query string) *sql.Stmt {
	if t.err == nil && t.prepared[query] == nil {
		t.prepared[query], t.err = t.tx.Prepare(query)
	}
	return t.prepared[query]
}

func (t *transaction) exec(query string, args ...any) {
	statement := t.prepare(query)
	if t.err != nil {
		return
	}
	_, t.err = statement.Exec(args...)
}

// queryEach scans each row of a query into the same destinations, and calls onRow after each.
func (t *transaction) queryEach(query string, args, into []any, onRow func()) {
	statement := t.prepare(query)
	if t.err != nil {
		return
	}
	rows, err := statement.Query(args...)
	if err != nil {
		t.err = err
		return
	}
	for t.err == nil && rows.Next() {
		t.err = rows.Scan(into...)
		if t.err == nil {
			onRow()
		}
	}
	t.err = errors.Join(t.err, rows.Err(), rows.Close())
}

// queryRow scans a query's only row. If there is no row, it leaves the destinations unchanged.
func (t *transaction) queryRow(query string, args []any, into ...any) {
	t.queryEach(query, args, into, func() {})
}

// The names in the facts table, which is a key-value store for the ledger's own state.
const (
	siteFact          = "site"            // the folder of the site that was last run
	lastEntryFact     = "last entry"      // the ID of the last entry that was applied
	positionFact      = "position"        // the journal position of that entry
	rolledUpFact      = "rolled up"       // the minute of the last roll-up
	packedFact        = "packed"          // the start of the packInterval in which recent measurements were last packed
	version1UntilFact = "version 1 until" // the end of the last run that was written in format version 1
)

// fact returns a value from the facts table, or "".
func (t *transaction) fact(name string) (value string) {
	t.queryRow("SELECT value FROM facts WHERE name = ?", list(name), &value)
	return value
}

func (t *transaction) setFact(name, value string) {
	t.exec("REPLACE INTO facts VALUES (?, ?)", name, value)
}

// list builds a query's arguments or scan destinations.
func list(values ...any) []any { return values }

// timeColumn scans a Unix time. NULL becomes the zero time.
type timeColumn struct{ value *time.Time }

func asTime(value *time.Time) timeColumn { return timeColumn{value} }

func (c timeColumn) Scan(seconds any) error {
	*c.value = time.Time{}
	if seconds != nil {
		*c.value = time.Unix(seconds.(int64), 0).UTC() // The tables are STRICT, so the type is certain.
	}
	return nil
}

// jsonColumn reads or writes a value as a column of JSON text.
type jsonColumn[T any] struct{ value *T }

func asJSON[T any](value *T) jsonColumn[T] { return jsonColumn[T]{value} }

func (c jsonColumn[T]) Scan(text any) error {
	*c.value = *new(T)
	return json.Unmarshal([]byte(text.(string)), c.value)
}

func (c jsonColumn[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(c.value)
	return string(text), err
}
