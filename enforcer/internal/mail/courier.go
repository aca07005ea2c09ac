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

// Folder is within the state folder. It has the mails that go to no server, and those that one refused for good.
const Folder = "mail"

// Sender empties an outbox. A mail leaves it once it has gone, so one that was going
// when the process was killed goes again, with the same Message-ID.
type Sender struct {
	ledger *ledger.Ledger
	folder string
	// server is nil if there is none.
	server  atomic.Pointer[gomail.Client]
	log     *slog.Logger
	failure lasterr.Value
	// gone has those that were sent, while the ledger cannot be told so.
	gone map[string]bool
}

// NewSender says at once if a server's settings cannot be used.
func NewSender(settings config.Mail, l *ledger.Ledger, state string, log *slog.Logger) (c *Sender, err error) {
	c = &Sender{ledger: l, folder: filepath.Join(state, Folder), log: log, gone: map[string]bool{}}
	if settings.Server == "" {
		return c, nil
	}
	server, err := newClient(settings)
	c.server.Store(server)
	return c, err
}

// UseServerOf has it send through another's server from now on.
func (c *Sender) UseServerOf(other *Sender) { c.server.Store(other.server.Load()) }

// Failure says why the last mail did not go, or gives nil.
func (c *Sender) Failure() error { return c.failure.Get() }

// Run sends what is due, each second, until ctx ends.
func (c *Sender) Run(ctx context.Context) {
	// What waits from before may have waited for the very change that this start brings.
	for due := time.Now().Add(longestPause); ctx.Err() == nil; due = time.Now() {
		c.Send(ctx, due)
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

const firstPause, longestPause = 5 * time.Second, 30 * time.Minute

// Send tries the mails that are due by a time.
func (c *Sender) Send(ctx context.Context, by time.Time) {
	const batch = 1000
	var due []ledger.Waiting
	if c.ledger.Read(func(v ledger.View) { due, _ = v.Outbox(by, batch) }) != nil {
		return // for which the ledger has its own alarm
	}
	var unreachable error
	for _, waiting := range due {
		err := unreachable
		if c.gone[waiting.ID] {
			err = nil
		} else if err == nil {
			err = c.deliver(ctx, waiting.Message)
		}
		if ctx.Err() != nil && err != nil {
			return
		}
		if _, ofThisMail := errors.AsType[*gomail.SendError](err); !ofThisMail {
			unreachable = err
		}
		c.note(err)
		if err != nil {
			_ = c.ledger.Defer(waiting.ID, time.Now().Add(min(firstPause<<min(waiting.Attempts, 20), longestPause))) // or it is only tried sooner
		} else {
			c.gone[waiting.ID] = true
			if c.ledger.Sent(waiting.ID) == nil {
				delete(c.gone, waiting.ID)
			}
		}
	}
}

func (c *Sender) note(err error) {
	if failing := c.Failure() != nil; err != nil && !failing {
		c.log.Error("alarm: a report cannot be sent, and waits in the outbox", "cause", err)
	} else if err == nil && failing {
		c.log.Info("reports are sent again")
	}
	c.failure.Set(err)
}

func (c *Sender) deliver(ctx context.Context, m record.Message) error {
	message, err := compose(m)
	if server := c.server.Load(); err == nil && server != nil {
		// The server has the mail once it says so, whatever becomes of the goodbye.
		err = server.DialAndSendWithContext(ctx, message)
		if message.IsDelivered() {
			return nil
		}
		if refusal, refused := errors.AsType[*gomail.SendError](err); !refused || refusal.ErrorCode() < 500 || refusal.Reason == gomail.ErrSMTPMailFrom {
			return err
		}
	}
	name := m.ID + ".eml"
	if err != nil {
		name = "refused-" + name
		c.log.Error("alarm: a report was refused for good, and is kept as a file", "to", m.To, "file", name, "cause", err)
	}
	var content bytes.Buffer
	_, err = message.WriteTo(&content)
	err = errors.Join(err, os.MkdirAll(c.folder, 0o750))
	if err != nil {
		return err
	}
	return safefile.Write(filepath.Join(c.folder, name), content.Bytes())
}

// compose gives as much of a message as it can, even with an error.
func compose(m record.Message) (*gomail.Msg, error) {
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.Subject(m.Subject)
	message.SetDateWithValue(m.Date)
	message.SetMessageIDWithValue(m.ID + "@" + strings.TrimRight(m.From[strings.LastIndexByte(m.From, '@')+1:], "> "))
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(gomail.TypeTextPlain, m.Text)
	message.AddAlternativeString(gomail.TypeTextHTML, m.HTML)
	return message, errors.Join(message.From(m.From), message.To(m.To))
}
