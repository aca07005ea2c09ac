package ledger

import (
	"time"

	"example.com/esla/internal/records/record"
)

// Waiting is a mail that has not gone yet.
type Waiting struct {
	record.Message
	Attempts int
}

// Outbox gives some of the mails that are due, the oldest first, and counts all that wait.
func (v View) Outbox(now time.Time, most int) (due []Waiting, all int) {
	var w Waiting
	v.t.each("SELECT message, attempts FROM outbox WHERE due <= ? ORDER BY rowid LIMIT ?", list(now.Unix(), most), list(asJSON(&w.Message), &w.Attempts), func() { due = append(due, w) })
	v.t.each("SELECT count(*) FROM outbox", nil, list(&all), func() {})
	return due, all
}

// Sent takes a mail out of the outbox.
func (l *Ledger) Sent(id string) error { return l.record(entry{Sent: id}) }

// Defer counts an attempt that failed, and says when the next is due.
func (l *Ledger) Defer(id string, until time.Time) error {
	return l.change(func(t *transaction) {
		t.exec("UPDATE outbox SET attempts = attempts + 1, due = ? WHERE id = ?", until.Unix(), id)
	})
}
