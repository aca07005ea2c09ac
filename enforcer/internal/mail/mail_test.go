package mail

import (
	"bytes"
	"log/slog"
	netmail "net/mail"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/testkit"
)

// send opens a state folder as a new process would, adds messages to the outbox, and tries to send every mail.
// It returns how many mails are left.
func send(t *testing.T, state string, settings config.Mail, messages ...Message) (waiting int, failure error) {
	l, err := ledger.Create(state)
	testkit.Check(t, err)
	defer l.Close()
	batch := ledger.NewBatch(time.Now())
	for _, message := range messages {
		batch.Mail = append(batch.Mail, message.Render("sla@hosting.example", "desk@shop.example", time.Now()))
	}
	testkit.Check(t, l.Write(batch))
	sender, err := NewSender(settings, l, state, slog.New(slog.DiscardHandler))
	testkit.Check(t, err)
	sender.SendDue(t.Context(), time.Now().Add(time.Hour))
	testkit.Check(t, l.Read(func(v ledger.View) { _, waiting = v.Outbox(time.Now(), 0) }))
	return waiting, sender.Failure()
}

func TestUntrustedTextAddsNoHeaderAndNoMarkup(t *testing.T) {
	state := t.TempDir()
	text := "x\r\nBcc: spy@else.example\r\n\r\n<script>"
	hostile := Message{Subject: text, Lead: text, Customer: text, Rows: [][2]string{{text, text}}}
	if _, err := send(t, state, config.Mail{}, hostile); err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(filepath.Join(state, Folder, "*.eml"))
	content, err := os.ReadFile(files[0])
	testkit.Check(t, err)
	message, err := netmail.ReadMessage(bytes.NewReader(content))
	testkit.Check(t, err)
	_, html, _ := strings.Cut(string(content), "text/html")
	subject := message.Header.Get("Subject")
	if message.Header["Bcc"] != nil || !strings.Contains(subject, "spy") || strings.Contains(html, "<script") {
		t.Errorf("the mail is\n%s", content)
	}
}

func TestAMailWaitsAcrossRestartsUntilItIsAcceptedOrRefusedPermanently(t *testing.T) {
	server := testkit.NewSMTPServer(t)
	state := t.TempDir()
	settings := config.Mail{Server: server.Address, Security: "starttls", User: "desk", Authority: server.CAFile}
	t.Setenv("ESLA_SMTP_PASSWORD", "wrong")
	waiting, failure := send(t, state, settings, Message{Subject: "first"})
	if waiting != 1 || failure == nil {
		t.Fatalf("with the wrong password, %d wait: %v", waiting, failure)
	}
	t.Setenv("ESLA_SMTP_PASSWORD", "sesame")
	for i, step := range []struct {
		refusal          int32
		messages         []Message
		waiting, arrived int
	}{
		{refusal: 452, waiting: 1},
		{arrived: 1},
		{arrived: 1},
		{refusal: 550, messages: []Message{{Subject: "second"}}, arrived: 1},
	} {
		server.RejectCode.Store(step.refusal)
		waiting, _ := send(t, state, settings, step.messages...)
		if waiting != step.waiting || len(server.Messages) != step.arrived {
			t.Fatalf("after step %d, %d wait and %d have arrived", i, waiting, len(server.Messages))
		}
	}
	if kept, _ := filepath.Glob(filepath.Join(state, Folder, "refused-*.eml")); len(kept) != 1 {
		t.Errorf("%q are kept", kept)
	}
}
