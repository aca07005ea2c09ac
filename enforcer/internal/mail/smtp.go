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
	"example.com/esla/internal/base/tlsconfig"
	"example.com/esla/internal/records/admin"
)

func newClient(settings config.Mail) (*gomail.Client, error) {
	host, portText, err := net.SplitHostPort(settings.Server)
	port, portErr := strconv.Atoi(portText)
	secure, secureErr := tlsconfig.Client(settings.Authority)
	secure.ServerName = host
	user := cmp.Or(os.Getenv("ESLA_SMTP_USER"), settings.User)
	password, passwordErr := admin.Secret("ESLA_SMTP_PASSWORD", settings.PasswordFile)
	err = cmp.Or(err, portErr, secureErr, passwordErr)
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
