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

// loadCertificate returns a service's certificate, or nil if the proxy does not terminate TLS for the service.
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

// newTLSConfig returns the settings for terminating TLS. They choose the service's certificate by SNI.
func newTLSConfig(routes *router) *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS12,
		NextProtos: []string{"http/1.1"},
		GetCertificate: func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
			route := routes.Load().find(hello.Conn.(*clientConn).local, address.RequestHost(hello.ServerName))
			if route == nil {
				return nil, nil // crypto/tls then sends the alert unrecognized_name
			}
			return route.certificate.Load(), nil
		},
	}
}

// passThroughTLS relays a TLS connection, still encrypted, to the service that its ClientHello names by SNI.
func passThroughTLS(conn *clientConn, routes *routeTable) {
	route, clientHello := routeBySNI(conn, routes)
	conn.keepOnDrain()
	if !route.acceptsRelay() {
		conn.reset()
		return
	}
	if err := conn.SetReadDeadline(time.Time{}); err != nil {
		conn.reset()
		return
	}
	relay(conn, route, clientHello)
}

// routeBySNI reads a ClientHello, and returns its route, or nil, with all the bytes that were read. It leaves a read
// deadline on conn.
func routeBySNI(conn *clientConn, routes *routeTable) (*route, []byte) {
	_ = conn.SetReadDeadline(time.Now().Add(conn.timeout)) // if this fails, so does the read

	// crypto/tls does the parsing, in a handshake that stops after the ClientHello and cannot write to the client.
	var found *route
	parseOnly := &tls.Config{
		GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			found = routes.find(conn.local, address.RequestHost(hello.ServerName))
			return nil, errors.ErrUnsupported
		},
	}
	var read bytes.Buffer
	recorded := readOnlyConn{Conn: conn, reader: io.TeeReader(conn, &read)}
	_ = tls.Server(recorded, parseOnly).Handshake() // always fails
	return found, read.Bytes()
}

// readOnlyConn is a connection whose reads go through reader, and whose writes fail.
type readOnlyConn struct {
	net.Conn
	reader io.Reader
}

func (c readOnlyConn) Read(p []byte) (int, error) { return c.reader.Read(p) }
func (readOnlyConn) Write([]byte) (int, error)    { return 0, errors.ErrUnsupported }
