package control

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/tlsconfig"
)

// Settings say how a process connects to the control network.
type Settings struct {
	// URLs lists external NATS servers, separated by commas. If it is empty, the process runs an embedded server, which
	// opens a port only if Listen is set.
	URLs, Listen           string
	Token, CredentialsFile string
	// Certificate, Key and Authority name PEM files. An embedded server that has an Authority requires a certificate
	// from each client.
	Certificate, Key, Authority string
}

const needsCredentials = "%s is not on loopback, so it needs credentials: a token, or certificates for both ends"

// Open returns a link, which may not be connected yet: it keeps trying to connect until it is closed. The name
// identifies the connection to the NATS server.
func Open(settings Settings, name string, log *slog.Logger) (*Link, error) {
	tlsConfig, err := settings.tlsConfig()
	if err != nil {
		return nil, err
	}
	l := &Link{log: log, outbox: make(chan *nats.Msg, 4096), closed: make(chan struct{})}
	if err := l.connect(settings, name, tlsConfig); err != nil {
		l.Close()
		return nil, fmt.Errorf("the control network: %w", err)
	}
	go l.publishLoop()
	return l, nil
}

func (l *Link) connect(settings Settings, name string, tlsConfig *tls.Config) (err error) {
	options := []nats.Option{nats.Name(name), nats.Token(settings.Token)}
	if settings.URLs == "" {
		l.server, err = settings.startServer(tlsConfig)
		if err != nil {
			return err
		}
		options = append(options, nats.InProcessServer(l.server))
	} else {
		security, err := settings.clientOptions(tlsConfig)
		if err != nil {
			return err
		}
		options = append(options, l.reconnectOptions()...)
		options = append(options, security...)
	}
	l.conn, err = nats.Connect(settings.URLs, options...)
	return err
}

// reconnectOptions make the link detect a dead server quickly, and reconnect for ever. Nothing is buffered while the
// link is down, because the messages would be stale on arrival.
func (l *Link) reconnectOptions() []nats.Option {
	onError := func(_ *nats.Conn, err error) {
		if err == nil {
			return
		}
		changed := l.failure.SetIfChanged(err)
		if changed {
			l.log.Error("the control network cannot be reached", "cause", err)
		}
	}
	onConnect := func(conn *nats.Conn) {
		l.failure.Set(nil)
		l.log.Info("connected to the control network", "server", conn.ConnectedUrlRedacted())
	}
	return []nats.Option{
		nats.RetryOnFailedConnect(true),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectBufSize(-1),
		nats.ReconnectWait(wire.Heartbeat / 2),
		nats.ReconnectJitter(wire.Heartbeat/4, wire.Heartbeat),
		nats.PingInterval(time.Second),
		nats.FlusherTimeout(wire.LeaseDuration),
		nats.DisconnectErrHandler(onError),
		nats.ReconnectErrHandler(onError),
		nats.ConnectHandler(onConnect),
		nats.ReconnectHandler(onConnect),
		nats.ErrorHandler(func(conn *nats.Conn, _ *nats.Subscription, err error) { onError(conn, err) }),
	}
}

// tlsConfig loads the PEM files. It returns nil if the settings name none.
func (s Settings) tlsConfig() (*tls.Config, error) {
	if s.Certificate+s.Key+s.Authority == "" {
		return nil, nil
	}
	tlsConfig, err := tlsconfig.Client(s.Authority)
	if err != nil {
		return nil, err
	}
	if s.Certificate+s.Key == "" {
		return tlsConfig, nil
	}
	certificate, err := tls.LoadX509KeyPair(s.Certificate, cmp.Or(s.Key, s.Certificate))
	if err != nil {
		return nil, fmt.Errorf("cannot use the certificate %s: %w", s.Certificate, err)
	}
	tlsConfig.Certificates = []tls.Certificate{certificate}
	return tlsConfig, nil
}

// clientOptions checks the external servers' URLs, and returns the TLS and credentials options for connecting to them.
func (s Settings) clientOptions(tlsConfig *tls.Config) ([]nats.Option, error) {
	for text := range strings.SplitSeq(s.URLs, ",") {
		if err := s.checkURL(strings.TrimSpace(text)); err != nil {
			return nil, err
		}
	}
	var options []nats.Option
	if tlsConfig != nil {
		options = append(options, nats.Secure(tlsConfig))
	}
	if s.CredentialsFile != "" {
		if _, err := os.Stat(s.CredentialsFile); err != nil {
			return nil, err
		}
		options = append(options, nats.UserCredentials(s.CredentialsFile))
	}
	return options, nil
}

func (s Settings) checkURL(text string) error {
	if !strings.Contains(text, "://") {
		text = "nats://" + text
	}
	target, err := url.Parse(text)
	if err != nil || target.Hostname() == "" || target.Scheme != "nats" && target.Scheme != "tls" {
		// The error does not quote the URL, which may hold a password.
		return errors.New("write each server's address like nats://host:4222 or tls://host:4222")
	}
	hasCredentials := target.User != nil || s.Token+s.CredentialsFile+s.Certificate != ""
	if !address.IsLoopback(target.Host) && !hasCredentials {
		return fmt.Errorf(needsCredentials, target.Host)
	}
	return nil
}
