// Package tlsconfig builds the configuration of a TLS client.
package tlsconfig

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
)

// Client returns a configuration that trusts the certificate authorities in a PEM file, or the system's if the file
// name is empty.
func Client(authorityFile string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if authorityFile == "" {
		return config, nil
	}
	config.RootCAs = x509.NewCertPool()
	text, err := os.ReadFile(authorityFile)
	if err != nil {
		return config, err
	}
	if !config.RootCAs.AppendCertsFromPEM(text) {
		return config, fmt.Errorf("%s has no certificate in PEM", authorityFile)
	}
	return config, nil
}
