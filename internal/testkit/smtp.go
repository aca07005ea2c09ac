package testkit

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// SMTPServer is an SMTP server on loopback. It wants STARTTLS, and the login "desk" with "sesame".
type SMTPServer struct {
	// Address is by the name in its certificate, and Authority is that certificate's file.
	Address, Authority string
	Mails              chan []byte
	// Refusal, if not 0, is the code that it answers recipients with.
	Refusal atomic.Int32
}

// NewSMTPServer starts one.
func NewSMTPServer(tb testing.TB) *SMTPServer {
	p := &SMTPServer{Authority: filepath.Join(tb.TempDir(), "post.pem"), Mails: make(chan []byte, 100)}
	Certificate(tb, p.Authority, "localhost")
	certificate, err := tls.LoadX509KeyPair(p.Authority, p.Authority+".key")
	Check(tb, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Check(tb, err)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &postSession{SMTPServer: p}, nil }))
	p.Address = "localhost:" + port
	server.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}}
	go func() { _ = server.Serve(listener) }() // until it is closed
	tb.Cleanup(func() { _ = server.Close() })
	return p
}

type postSession struct {
	*SMTPServer
	known bool
}

func (*postSession) Reset()                   {}
func (*postSession) Logout() error            { return nil }
func (*postSession) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *postSession) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		s.known = user == "desk" && password == "sesame"
		if !s.known {
			return errors.New("who are you?")
		}
		return nil
	}), nil
}

func (s *postSession) Mail(string, *smtp.MailOptions) error {
	if !s.known {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *postSession) Rcpt(string, *smtp.RcptOptions) error {
	if code := s.Refusal.Load(); code != 0 {
		return &smtp.SMTPError{Code: int(code), Message: "not now"}
	}
	return nil
}

func (s *postSession) Data(r io.Reader) error {
	mail, err := io.ReadAll(r)
	s.Mails <- mail
	return err
}
