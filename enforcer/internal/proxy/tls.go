package proxy

import (
	"bytes"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/address"
)

func loadCertificate(service *config.Service) (*tls.Certificate, error) {
	if service.Protocol != config.HTTPS {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(service.Certificate.File, service.Certificate.Key)
	if err != nil {
		return nil, fmt.Errorf("%s cannot use the certificate %s: %w", service.ServiceID, service.Certificate.File, err)
	}
	return &certificate, nil
}

// endingTLS gives the settings by which each name gets its own service's certificate.
func endingTLS(routes *router) *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1"}, GetCertificate: func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
		if route := routes.Load().find(hello.Conn.(*userConn).local, address.RequestHost(hello.ServerName)); route != nil {
			return route.certificate.Load(), nil
		}
		return nil, nil // for which the user is told that the name is not known
	}}
}

// passTLS relays a connection to the service that its greeting names.
func passTLS(conn *userConn, routes *routeTable) {
	var greeting bytes.Buffer
	var route *route
	_ = conn.SetReadDeadline(time.Now().Add(conn.patience)) // reading fails too, if this does
	// Starting a handshake that cannot answer has crypto/tls do the parsing.
	_ = tls.Server(mute{conn, io.TeeReader(conn, &greeting)}, &tls.Config{GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		route = routes.find(conn.local, address.RequestHost(hello.ServerName))
		return nil, errors.ErrUnsupported
	}}).Handshake()
	conn.spare()
	if !route.relayed() || conn.SetReadDeadline(time.Time{}) != nil {
		conn.reset()
		return
	}
	relay(conn, route, greeting.Bytes())
}

// mute is a connection that is read through something else, and never written to.
type mute struct {
	net.Conn
	reader io.Reader
}

func (m mute) Read(p []byte) (int, error) { return m.reader.Read(p) }
func (mute) Write([]byte) (int, error)    { return 0, errors.ErrUnsupported }
