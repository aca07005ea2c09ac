package control

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"example.com/esla/internal/base/address"
)

// serverOptions checks the settings, and returns the embedded server's options.
func (s Settings) serverOptions(tlsConfig *tls.Config) (*server.Options, error) {
	options := &server.Options{
		DontListen:    s.Listen == "",
		NoSigs:        true,
		MaxPayload:    8 << 20,
		Authorization: s.Token,
		TLSConfig:     tlsConfig,
		TLSTimeout:    5,
	}
	if s.Listen != "" {
		host, port, err := net.SplitHostPort(s.Listen)
		options.Host = host
		options.Port, _ = strconv.Atoi(port)
		if err != nil || options.Port < 1 {
			return nil, fmt.Errorf("%q is not an address with a port, like 127.0.0.1:4222", s.Listen)
		}
		if !address.IsLoopback(s.Listen) && s.Token == "" && s.Authority == "" {
			return nil, fmt.Errorf(needsCredentials, s.Listen)
		}
	}
	if s.CredentialsFile != "" {
		return nil, errors.New(
			"a credentials file is for an outside cluster; the built-in server takes a token, or certificates")
	}
	if tlsConfig != nil && s.Certificate == "" {
		return nil, errors.New("to check its clients' certificates, the built-in server needs one of its own")
	}
	if s.Authority != "" {
		tlsConfig.ClientCAs = tlsConfig.RootCAs
		tlsConfig.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return options, nil
}

// startServer starts the embedded server, and waits until it accepts connections. A server that started but never
// became ready is returned with the error, and the caller must shut it down.
func (s Settings) startServer(tlsConfig *tls.Config) (*server.Server, error) {
	options, err := s.serverOptions(tlsConfig)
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
	deadline := time.Now().Add(30 * time.Second)
	for !embedded.ReadyForConnections(50 * time.Millisecond) {
		if cause := log.cause.Load(); cause != nil {
			return embedded, errors.New(*cause)
		}
		if time.Now().After(deadline) {
			return embedded, errors.New("the server did not start")
		}
	}
	return embedded, nil
}

// fatalLog is a NATS server logger that keeps the last fatal message, and discards everything else.
type fatalLog struct{ cause atomic.Pointer[string] }

func (l *fatalLog) Fatalf(format string, args ...any) {
	l.cause.Store(new(fmt.Sprintf(format, args...)))
}
func (*fatalLog) Noticef(string, ...any) {}
func (*fatalLog) Warnf(string, ...any)   {}
func (*fatalLog) Errorf(string, ...any)  {}
func (*fatalLog) Debugf(string, ...any)  {}
func (*fatalLog) Tracef(string, ...any)  {}
