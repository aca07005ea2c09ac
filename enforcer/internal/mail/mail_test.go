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

// send opens a state folder as a new process would, adds some letters, and gives how many then wait.
func send(t *testing.T, state string, settings config.Mail, letters ...Message) (waiting int, failure error) {
	book, err := ledger.Create(state)
	testkit.Check(t, err)
	defer book.Close()
	batch := ledger.NewBatch(time.Now())
	for _, letter := range letters {
		batch.Mail = append(batch.Mail, letter.Render("sla@hosting.example", "desk@shop.example", time.Now()))
	}
	testkit.Check(t, book.Write(batch))
	courier, err := NewSender(settings, book, state, slog.New(slog.DiscardHandler))
	testkit.Check(t, err)
	courier.Send(t.Context(), time.Now().Add(time.Hour))
	testkit.Check(t, book.Read(func(v ledger.View) { _, waiting = v.Outbox(time.Now(), 0) }))
	return waiting, courier.Failure()
}

func TestUsersTextAddsNoHeaderAndNoMarkup(t *testing.T) {
	state := t.TempDir()
	text := "x\r\nBcc: spy@else.example\r\n\r\n<script>"
	if _, err := send(t, state, config.Mail{}, Message{Subject: text, Lead: text, Customer: text, Rows: [][2]string{{text, text}}}); err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(filepath.Join(state, Folder, "*.eml"))
	content, err := os.ReadFile(files[0])
	testkit.Check(t, err)
	message, err := netmail.ReadMessage(bytes.NewReader(content))
	testkit.Check(t, err)
	if _, html, _ := strings.Cut(string(content), "text/html"); message.Header["Bcc"] != nil || !strings.Contains(message.Header.Get("Subject"), "spy") || strings.Contains(html, "<script") {
		t.Errorf("the mail is\n%s", content)
	}
}

func TestAMailWaitsAcrossRestartsUntilItIsTakenOrRefusedForGood(t *testing.T) {
	post := testkit.NewSMTPServer(t)
	state := t.TempDir()
	settings := config.Mail{Server: post.Address, Security: "starttls", User: "desk", Authority: post.Authority}
	t.Setenv("ESLA_SMTP_PASSWORD", "wrong")
	if waiting, failure := send(t, state, settings, Message{Subject: "first"}); waiting != 1 || failure == nil {
		t.Fatalf("with the wrong password, %d wait: %v", waiting, failure)
	}
	t.Setenv("ESLA_SMTP_PASSWORD", "sesame")
	for i, step := range []struct {
		refusal          int32
		letters          []Message
		waiting, arrived int
	}{{452, nil, 1, 0}, {0, nil, 0, 1}, {0, nil, 0, 1}, {550, []Message{{Subject: "second"}}, 0, 1}} {
		post.Refusal.Store(step.refusal)
		if waiting, _ := send(t, state, settings, step.letters...); waiting != step.waiting || len(post.Mails) != step.arrived {
			t.Fatalf("after step %d, %d wait and %d have arrived", i, waiting, len(post.Mails))
		}
	}
	if kept, _ := filepath.Glob(filepath.Join(state, Folder, "refused-*.eml")); len(kept) != 1 {
		t.Errorf("%q are kept", kept)
	}
}
