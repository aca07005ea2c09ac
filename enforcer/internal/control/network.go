package control

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/tlsconfig"
)

// Settings say how a process reaches the network. With no URLs it has a server of its
// own, which opens a port only if it is to Listen.
type Settings struct {
	URLs, Listen           string
	Token, CredentialsFile string
	// These are PEM files. A server that has an Authority wants a certificate of each client.
	Certificate, Key, Authority string
}

const needCredentials = "%s is not on loopback, so it needs credentials: a token, or certificates for both ends"

// Open gives a link, which need not be connected yet: it keeps trying for as long as it is open.
func Open(s Settings, name string, log *slog.Logger) (*Link, error) {
	secure, err := s.tls()
	if err != nil {
		return nil, err
	}
	l := newLink(log)
	options := []nats.Option{nats.Name(name), nats.Token(s.Token)}
	if s.URLs == "" {
		l.server, err = s.serve(secure)
		if err == nil {
			options = append(options, nats.InProcessServer(l.server))
		}
	} else {
		options, err = s.dial(append(options, l.persistence()...), secure)
	}
	if err == nil {
		l.conn, err = nats.Connect(s.URLs, options...)
	}
	if err != nil {
		l.Close()
		return nil, fmt.Errorf("the control network: %w", err)
	}
	go l.post()
	return l, nil
}

func (s Settings) tls() (*tls.Config, error) {
	if s.Certificate+s.Key+s.Authority == "" {
		return nil, nil
	}
	secure, err := tlsconfig.Client(s.Authority)
	if err != nil || s.Certificate+s.Key == "" {
		return secure, err
	}
	own, err := tls.LoadX509KeyPair(s.Certificate, cmp.Or(s.Key, s.Certificate))
	secure.Certificates = []tls.Certificate{own}
	if err != nil {
		return nil, fmt.Errorf("cannot use the certificate %s: %w", s.Certificate, err)
	}
	return secure, nil
}

func (s Settings) dial(options []nats.Option, secure *tls.Config) ([]nats.Option, error) {
	for text := range strings.SplitSeq(s.URLs, ",") {
		text = strings.TrimSpace(text)
		if !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		target, err := url.Parse(text)
		if err != nil || target.Hostname() == "" || target.Scheme != "nats" && target.Scheme != "tls" {
			return nil, errors.New("write each server's address like nats://host:4222 or tls://host:4222") // and show no password
		}
		if !address.IsLoopback(target.Host) && target.User == nil && s.Token+s.CredentialsFile+s.Certificate == "" {
			return nil, fmt.Errorf(needCredentials, target.Host)
		}
	}
	if secure != nil {
		options = append(options, nats.Secure(secure))
	}
	if s.CredentialsFile == "" {
		return options, nil
	}
	_, err := os.Stat(s.CredentialsFile)
	return append(options, nats.UserCredentials(s.CredentialsFile)), err
}

func (s Settings) serverOptions(secure *tls.Config) (*server.Options, error) {
	options := &server.Options{DontListen: s.Listen == "", NoSigs: true, MaxPayload: 8 << 20, Authorization: s.Token, TLSConfig: secure, TLSTimeout: 5}
	if s.Listen != "" {
		host, port, err := net.SplitHostPort(s.Listen)
		options.Host = host
		options.Port, _ = strconv.Atoi(port)
		if err != nil || options.Port < 1 {
			return nil, fmt.Errorf("%q is not an address with a port, like 127.0.0.1:4222", s.Listen)
		}
		if !address.IsLoopback(s.Listen) && s.Token == "" && s.Authority == "" {
			return nil, fmt.Errorf(needCredentials, s.Listen)
		}
	}
	switch {
	case s.CredentialsFile != "":
		return nil, errors.New("a credentials file is for an outside cluster; the built-in server takes a token, or certificates")
	case secure != nil && s.Certificate == "":
		return nil, errors.New("to check its clients' certificates, the built-in server needs one of its own")
	case s.Authority != "":
		secure.ClientCAs = secure.RootCAs
		secure.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return options, nil
}

func (s Settings) serve(secure *tls.Config) (*server.Server, error) {
	options, err := s.serverOptions(secure)
	if err != nil {
		return nil, err
	}
	embedded, err := server.NewServer(options)
	if err != nil {
		return nil, err
	}
	var log fatalLog
	embedded.SetLogger(&log, false, false)
	embedded.Start()
	for deadline := time.Now().Add(30 * time.Second); !embedded.ReadyForConnections(50 * time.Millisecond); {
		if cause := log.cause.Load(); cause != nil {
			return embedded, errors.New(*cause)
		} else if time.Now().After(deadline) {
			return embedded, errors.New("the server did not start")
		}
	}
	return embedded, nil
}

// fatalLog keeps only what stops a server.
type fatalLog struct{ cause atomic.Pointer[string] }

func (l *fatalLog) Fatalf(format string, args ...any) {
	l.cause.Store(new(fmt.Sprintf(format, args...)))
}
func (*fatalLog) Noticef(string, ...any) {}
func (*fatalLog) Warnf(string, ...any)   {}
func (*fatalLog) Errorf(string, ...any)  {}
func (*fatalLog) Debugf(string, ...any)  {}
func (*fatalLog) Tracef(string, ...any)  {}
