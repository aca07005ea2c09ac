package mail

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"

	gomail "github.com/wneessen/go-mail"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/secret"
	"example.com/esla/internal/base/tlsconfig"
)

// newClient returns an SMTP client for the farm's mail settings. It does not connect.
func newClient(settings config.Mail) (*gomail.Client, error) {
	host, options, err := clientOptions(settings)
	if err != nil {
		return nil, fmt.Errorf("the mail server %s cannot be used: %w", settings.Server, err)
	}
	return gomail.NewClient(host, options...)
}

func clientOptions(settings config.Mail) (host string, options []gomail.Option, err error) {
	host, portText, err := net.SplitHostPort(settings.Server)
	if err != nil {
		return "", nil, err
	}
	port, err := strconv.Atoi(portText)
	if err != nil {
		return "", nil, err
	}
	tlsConfig, err := tlsconfig.Client(settings.Authority)
	if err != nil {
		return "", nil, err
	}
	tlsConfig.ServerName = host
	options = []gomail.Option{
		gomail.WithPort(port),
		gomail.WithTLSConfig(tlsConfig),
		gomail.WithTLSPolicy(gomail.TLSMandatory),
	}
	switch settings.Security {
	case "tls":
		options = append(options, gomail.WithSSL())
	case "none":
		options = append(options, gomail.WithTLSPolicy(gomail.NoTLS))
	}
	login, err := loginOptions(settings)
	if err != nil {
		return "", nil, err
	}
	return host, append(options, login...), nil
}

// loginOptions returns the options for SMTP authentication, or nil if there is neither a user nor a password.
func loginOptions(settings config.Mail) ([]gomail.Option, error) {
	user := cmp.Or(os.Getenv("ESLA_SMTP_USER"), settings.User)
	password, err := secret.Read("ESLA_SMTP_PASSWORD", settings.PasswordFile)
	if err != nil {
		return nil, err
	}
	if user == "" && password == "" {
		return nil, nil
	}
	if user == "" || password == "" {
		return nil, errors.New(
			"a login needs a user, in the farm or ESLA_SMTP_USER, and a password, in a file or ESLA_SMTP_PASSWORD")
	}
	if settings.Security == "none" {
		return nil, errors.New("a password is not sent without encryption")
	}
	return []gomail.Option{
		gomail.WithSMTPAuth(gomail.SMTPAuthAutoDiscover),
		gomail.WithUsername(user),
		gomail.WithPassword(password),
	}, nil
}
