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

// Certificate writes one that signs itself, for a host, to a file, and its key to
// that file with .key added. It gives the settings of a client that asks for the
// host and trusts nothing else.
func Certificate(tb testing.TB, file, host string) *tls.Config {
	tb.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	Check(tb, err)
	template := &x509.Certificate{DNSNames: []string{host}, NotAfter: time.Now().Add(time.Hour), NotBefore: time.Now().Add(-time.Hour)}
	template.Subject.CommonName = host
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	Check(tb, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	Check(tb, err)
	public := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	Check(tb, os.WriteFile(file, public, 0o600))
	Check(tb, os.WriteFile(file+".key", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600))
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(public)
	return &tls.Config{RootCAs: trusted, ServerName: host}
}
