package testkit

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"os"
	"testing"
	"time"
)

// Certificate writes a self-signed certificate for a host to a file, and its private key to the same name with ".key"
// appended. It returns the TLS configuration of a client that connects to that host and trusts only that certificate.
func Certificate(tb testing.TB, file, host string) *tls.Config {
	tb.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Check(tb, err)
	template := &x509.Certificate{
		DNSNames:  []string{host},
		NotBefore: time.Now().Add(-time.Hour),
		NotAfter:  time.Now().Add(time.Hour),
	}
	template.Subject.CommonName = host
	certificateDER, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	Check(tb, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	Check(tb, err)
	certificatePEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificateDER})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})
	Check(tb, os.WriteFile(file, certificatePEM, 0o600))
	Check(tb, os.WriteFile(file+".key", keyPEM, 0o600))
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(certificatePEM)
	return &tls.Config{RootCAs: trusted, ServerName: host}
}
