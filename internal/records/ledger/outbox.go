package ledger

import (
	"time"

	"example.com/esla/internal/records/record"
)

// QueuedMail is a mail in the outbox, with the number of failed attempts to send it.
type QueuedMail struct {
	record.Message
	Attempts int
}

// Outbox returns up to limit mails that are due by now, the oldest first, and the number of all mails in the outbox.
func (v View) Outbox(now time.Time, limit int) (due []QueuedMail, total int) {
	const query = "SELECT message, attempts FROM outbox WHERE due <= ? ORDER BY rowid LIMIT ?"
	var mail QueuedMail
	into := list(asJSON(&mail.Message), &mail.Attempts)
	v.t.queryEach(query, list(now.Unix(), limit), into, func() { due = append(due, mail) })
	v.t.queryRow("SELECT count(*) FROM outbox", nil, &total)
	return due, total
}

// MarkSent removes a mail from the outbox.
func (l *Ledger) MarkSent(id string) error { return l.commit(entry{Sent: id}) }

// ScheduleRetry counts a failed attempt to send a mail, and sets when the next attempt is due. It is not replicated.
func (l *Ledger) ScheduleRetry(id string, due time.Time) error {
	return l.update(func(t *transaction) {
		t.exec("UPDATE outbox SET attempts = attempts + 1, due = ? WHERE id = ?", due.Unix(), id)
	})
}
