package mail

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"example.com/esla/enforcer/config"
)

func newClient(settings config.Mail) (*gomail.Client, error) {
	host, portText, err := net.SplitHostPort(settings.Server)
	port, portErr := strconv.Atoi(portText)
	secure, secureErr := tlsFor(host, settings.Authority)
	user, password := cmp.Or(os.Getenv("ESLA_SMTP_USER"), settings.User), os.Getenv("ESLA_SMTP_PASSWORD")
	if err = cmp.Or(err, portErr, secureErr); err == nil && password == "" && settings.PasswordFile != "" {
		var text []byte
		text, err = os.ReadFile(settings.PasswordFile)
		password = strings.TrimRight(strings.TrimPrefix(string(text), "\ufeff"), "\r\n")
	}
	options := []gomail.Option{gomail.WithPort(port), gomail.WithTLSConfig(secure), gomail.WithTLSPolicy(gomail.TLSMandatory)}
	switch settings.Security {
	case "tls":
		options = append(options, gomail.WithSSL())
	case "none":
		options = append(options, gomail.WithTLSPolicy(gomail.NoTLS))
	}
	switch {
	case err != nil:
	case (user == "") != (password == ""):
		err = errors.New("a login needs a user, in the farm or ESLA_SMTP_USER, and a password, in a file or ESLA_SMTP_PASSWORD")
	case user != "" && settings.Security == "none":
		err = errors.New("a password is not sent without encryption")
	case user != "":
		options = append(options, gomail.WithSMTPAuth(gomail.SMTPAuthAutoDiscover), gomail.WithUsername(user), gomail.WithPassword(password))
	}
	if err != nil {
		return nil, fmt.Errorf("the mail server %s cannot be used: %w", settings.Server, err)
	}
	return gomail.NewClient(host, options...)
}

func tlsFor(host, authority string) (*tls.Config, error) {
	secure := &tls.Config{ServerName: host, MinVersion: tls.VersionTLS12}
	if authority == "" {
		return secure, nil
	}
	text, err := os.ReadFile(authority)
	if secure.RootCAs = x509.NewCertPool(); err == nil && !secure.RootCAs.AppendCertsFromPEM(text) {
		err = fmt.Errorf("%s has no certificate in PEM", authority)
	}
	return secure, err
}
