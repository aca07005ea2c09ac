package mail

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	gomail "github.com/wneessen/go-mail"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// Folder is the subfolder of the state folder where mails are saved as files. It gets every mail if there is no SMTP
// server, and otherwise the mails that the server rejects permanently.
const Folder = "mail"

// The delay before a failed mail is retried doubles from minBackoff up to maxBackoff.
const (
	minBackoff = 5 * time.Second
	maxBackoff = 30 * time.Minute
)

// Sender delivers the mails in the ledger's outbox, at least once. A mail leaves the outbox only after it is
// delivered, so a mail that was in flight when the process was killed is sent again, with the same Message-ID.
//
// A Sender has no lock. Only one goroutine may call Run or SendDue, and any may call the other methods.
type Sender struct {
	ledger *ledger.Ledger
	folder string
	// client is nil if the farm has no SMTP server.
	client  atomic.Pointer[gomail.Client]
	log     *slog.Logger
	failure lasterr.Value
	// delivered holds the IDs of mails that were delivered, but could not yet be removed from the outbox.
	delivered map[string]bool
}

// NewSender returns a sender for a ledger's outbox, or an error if the SMTP settings are invalid. It does not connect.
func NewSender(settings config.Mail, l *ledger.Ledger, stateFolder string, log *slog.Logger) (*Sender, error) {
	s := &Sender{ledger: l, folder: filepath.Join(stateFolder, Folder), log: log, delivered: map[string]bool{}}
	if settings.Server == "" {
		return s, nil
	}
	client, err := newClient(settings)
	if err != nil {
		return nil, err
	}
	s.client.Store(client)
	return s, nil
}

// UseServerOf makes s use another sender's SMTP settings from now on.
func (s *Sender) UseServerOf(other *Sender) { s.client.Store(other.client.Load()) }

// Failure returns the error of the last attempt to send a mail, or nil.
func (s *Sender) Failure() error { return s.failure.Get() }

// Run sends the mails that are due, once a second, until ctx ends.
func (s *Sender) Run(ctx context.Context) {
	// The first pass ignores any backoff, because this restart may bring the fix that the mails were waiting for.
	dueBy := time.Now().Add(maxBackoff)
	for ctx.Err() == nil {
		s.SendDue(ctx, dueBy)
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
		dueBy = time.Now()
	}
}

// SendDue makes one attempt at each mail that is due by a time, up to 1,000 mails.
func (s *Sender) SendDue(ctx context.Context, by time.Time) {
	const maxMails = 1000
	var due []ledger.QueuedMail
	if err := s.ledger.Read(func(v ledger.View) { due, _ = v.Outbox(by, maxMails) }); err != nil {
		return // The recorder raises the alarm for a failing ledger.
	}
	// After a failure that is not specific to one mail, the remaining mails fail without a new connection.
	var serverErr error
	for _, mail := range due {
		var err error
		switch {
		case s.delivered[mail.ID]:
		case serverErr != nil:
			err = serverErr
		default:
			err = s.deliver(ctx, mail.Message)
		}
		if err != nil && ctx.Err() != nil {
			return
		}
		if _, specific := errors.AsType[*gomail.SendError](err); !specific {
			serverErr = err
		}
		s.setFailure(err)
		s.updateOutbox(mail, err)
	}
}

// setFailure records an attempt's result, and logs a change between failing and working.
func (s *Sender) setFailure(err error) {
	wasFailing := s.Failure() != nil
	if err != nil && !wasFailing {
		s.log.Error("alarm: a report cannot be sent, and waits in the outbox", "cause", err)
	} else if err == nil && wasFailing {
		s.log.Info("reports are sent again")
	}
	s.failure.Set(err)
}

// updateOutbox removes a delivered mail from the outbox, or schedules the retry of a failed one.
func (s *Sender) updateOutbox(mail ledger.QueuedMail, sendErr error) {
	if sendErr != nil {
		backoff := min(minBackoff<<min(mail.Attempts, 20), maxBackoff)
		_ = s.ledger.ScheduleRetry(mail.ID, time.Now().Add(backoff)) // If this fails, the retry only comes sooner.
		return
	}
	if err := s.ledger.MarkSent(mail.ID); err != nil {
		s.delivered[mail.ID] = true
		return
	}
	delete(s.delivered, mail.ID)
}

// deliver sends a mail, or saves it as a file if there is no server or the mail can never be sent. An error means that
// the mail should be retried.
func (s *Sender) deliver(ctx context.Context, m record.Message) error {
	message, err := compose(m)
	if err != nil {
		return s.saveRejected(m, message, err)
	}
	client := s.client.Load()
	if client == nil {
		return s.save(m.ID+".eml", message)
	}
	err = client.DialAndSendWithContext(ctx, message)
	if message.IsDelivered() { // The server has accepted the mail, even if QUIT then failed.
		return nil
	}
	if isPermanent(err) {
		return s.saveRejected(m, message, err)
	}
	return err
}

// isPermanent reports whether an error is a 5xx reply to the mail itself. A rejected MAIL FROM does not count.
func isPermanent(err error) bool {
	sendErr, ok := errors.AsType[*gomail.SendError](err)
	return ok && sendErr.ErrorCode() >= 500 && sendErr.Reason != gomail.ErrSMTPMailFrom
}

func (s *Sender) saveRejected(m record.Message, message *gomail.Msg, cause error) error {
	name := "refused-" + m.ID + ".eml"
	s.log.Error("alarm: a report was refused permanently, and is kept as a file",
		"to", m.To, "file", name, "cause", cause)
	return s.save(name, message)
}

func (s *Sender) save(name string, message *gomail.Msg) error {
	var content bytes.Buffer
	if _, err := message.WriteTo(&content); err != nil {
		return err
	}
	if err := os.MkdirAll(s.folder, 0o750); err != nil {
		return err
	}
	return safefile.Write(filepath.Join(s.folder, name), content.Bytes())
}

// compose builds the MIME message. If an address is invalid, it returns the rest of the message with the error.
func compose(m record.Message) (*gomail.Msg, error) {
	senderDomain := strings.TrimRight(m.From[strings.LastIndexByte(m.From, '@')+1:], "> ")
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.Subject(m.Subject)
	message.SetDateWithValue(m.Date)
	message.SetMessageIDWithValue(m.ID + "@" + senderDomain)
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(gomail.TypeTextPlain, m.Text)
	message.AddAlternativeString(gomail.TypeTextHTML, m.HTML)
	return message, errors.Join(message.From(m.From), message.To(m.To))
}
