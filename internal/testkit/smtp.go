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

// SMTPServer is an SMTP server on loopback. It requires STARTTLS, and the user "desk" with the password "sesame".
type SMTPServer struct {
	// Address is "localhost:PORT", which matches the name in the server's certificate.
	Address string
	// CAFile is the file of the server's self-signed certificate.
	CAFile string
	// Messages receives each message that the server accepts.
	Messages chan []byte
	// Refusal, if not 0, is the SMTP code with which the server rejects every recipient.
	RejectCode atomic.Int32
}

// NewSMTPServer starts an SMTP server, which runs until the test ends.
func NewSMTPServer(tb testing.TB) *SMTPServer {
	s := &SMTPServer{CAFile: filepath.Join(tb.TempDir(), "smtp.pem"), Messages: make(chan []byte, 100)}
	Certificate(tb, s.CAFile, "localhost")
	certificate, err := tls.LoadX509KeyPair(s.CAFile, s.CAFile+".key")
	Check(tb, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Check(tb, err)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	s.Address = "localhost:" + port
	newSession := func(*smtp.Conn) (smtp.Session, error) { return &smtpSession{SMTPServer: s}, nil }
	server := smtp.NewServer(smtp.BackendFunc(newSession))
	server.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}}
	go func() { _ = server.Serve(listener) }() // returns when the server is closed
	tb.Cleanup(func() { _ = server.Close() })
	return s
}

// smtpSession is one client connection to an SMTPServer.
type smtpSession struct {
	*SMTPServer
	authenticated bool
}

func (*smtpSession) Reset()                   {}
func (*smtpSession) Logout() error            { return nil }
func (*smtpSession) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *smtpSession) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		s.authenticated = user == "desk" && password == "sesame"
		if !s.authenticated {
			return errors.New("wrong user or password")
		}
		return nil
	}), nil
}

func (s *smtpSession) Mail(string, *smtp.MailOptions) error {
	if !s.authenticated {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *smtpSession) Rcpt(string, *smtp.RcptOptions) error {
	if code := s.RejectCode.Load(); code != 0 {
		return &smtp.SMTPError{Code: int(code), Message: "not now"}
	}
	return nil
}

func (s *smtpSession) Data(r io.Reader) error {
	mail, err := io.ReadAll(r)
	s.Messages <- mail
	return err
}
