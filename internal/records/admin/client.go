package admin

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The files in a state folder that say how to reach its enforcer.
const (
	TokenFile   = "token"
	AddressFile = "address"
)

// TokenVariable has the token in place of the file, if it is set.
const TokenVariable = "ESLA_TOKEN"

func read(folder, name string) (string, error) {
	text, err := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(text)), err
}

// Token gives a state folder's, or a new one if it has none.
func Token(folder string) (string, error) {
	token, err := read(folder, TokenFile)
	token = cmp.Or(os.Getenv(TokenVariable), token)
	if token != "" {
		return token, nil
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return "", err
	}
	return rand.Text(), nil
}

// WriteAccess says in a state folder how its enforcer is reached. A token from the environment is not written.
func WriteAccess(folder, token, address string) error {
	if kept, _ := read(folder, TokenFile); kept != token && os.Getenv(TokenVariable) == "" { // or there is none yet
		if err := os.WriteFile(filepath.Join(folder, TokenFile), []byte(token+"\n"), 0o600); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(folder, AddressFile), []byte(address+"\n"), 0o644)
}

// Secret gives that in a variable of the environment or else, if it is named, in a file.
func Secret(variable, file string) (string, error) {
	if secret := os.Getenv(variable); secret != "" || file == "" {
		return secret, nil
	}
	text, err := os.ReadFile(file)
	if err == nil {
		text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	}
	secret := strings.TrimRight(string(text), "\r\n")
	if err == nil && secret == "" {
		err = fmt.Errorf("%s is empty", file)
	}
	return secret, err
}

// Client talks to a running enforcer.
type Client struct{ address, token string }

// NewClient finds the enforcer of a state folder, unless its address is given. It has no
// token if it cannot read one, and can then only look.
func NewClient(folder, address string) (*Client, error) {
	var token string
	if folder != "" {
		token, _ = read(folder, TokenFile)
	}
	if address == "" {
		var err error
		address, err = read(folder, AddressFile)
		if err != nil || address == "" {
			return nil, fmt.Errorf("no enforcer is running with the state folder %s, or its disk is too full for it to say where; --admin gives an address", folder)
		}
	}
	return &Client{strings.TrimSuffix(strings.TrimPrefix(address, "http://"), "/"), cmp.Or(os.Getenv(TokenVariable), token)}, nil
}

// Status asks how the farm stands.
func (c *Client) Status(ctx context.Context) (Status, error) {
	return decode[Status](c.send(ctx, http.MethodGet, StatusRoute, nil))
}

// Switch changes a service's level, and gives how it then stands.
func (c *Client) Switch(ctx context.Context, order Switch) (Service, error) {
	body, _ := json.Marshal(order) // it is only text
	return decode[Service](c.send(ctx, http.MethodPost, EventRoute, body))
}

// Reload has the process read its files again.
func (c *Client) Reload(ctx context.Context) (Reloaded, error) {
	return decode[Reloaded](c.send(ctx, http.MethodPost, ReloadRoute, nil))
}

func decode[Answer Status | Service | Reloaded](text []byte, err error) (answer Answer, _ error) {
	if err == nil {
		err = json.Unmarshal(text, &answer)
	}
	return answer, err
}

func (c *Client) send(ctx context.Context, method, route string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, "http://"+c.address+route, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	// A transport of its own, so that the token never goes to a proxy.
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: time.Minute}).Do(request)
	if failed, is := errors.AsType[*net.OpError](err); is {
		return nil, fmt.Errorf("no enforcer answers at %s: %w", c.address, failed.Err)
	} else if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%.5000s", bytes.TrimSpace(answer))
	}
	return answer, err
}
