// Package tlsconfig makes the settings of a TLS client.
package tlsconfig

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
)

// Client trusts the certificates in a PEM file or, for "", the system's.
func Client(authority string) (*tls.Config, error) {
	secure := &tls.Config{MinVersion: tls.VersionTLS12}
	if authority == "" {
		return secure, nil
	}
	text, err := os.ReadFile(authority)
	secure.RootCAs = x509.NewCertPool()
	if err == nil && !secure.RootCAs.AppendCertsFromPEM(text) {
		err = fmt.Errorf("%s has no certificate in PEM", authority)
	}
	return secure, err
}
