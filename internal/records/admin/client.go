package admin

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"time"
)

// Client calls the admin API of a running enforcer.
type Client struct{ address, token string }

// NewClient returns a client for the enforcer at address or, if address is empty, for the enforcer that uses the state
// folder. If no token can be read, the client can only make read-only calls.
func NewClient(folder, address string) (*Client, error) {
	var token string
	if folder != "" {
		token, _ = readTrimmed(folder, TokenFile)
	}
	if address == "" {
		var err error
		address, err = readTrimmed(folder, AddressFile)
		if err != nil || address == "" {
			return nil, fmt.Errorf("no enforcer is running with the state folder %s, "+
				"or its disk is too full for it to say where; --admin gives an address", folder)
		}
	}
	return &Client{
		address: strings.TrimSuffix(strings.TrimPrefix(address, "http://"), "/"),
		token:   cmp.Or(os.Getenv(TokenVariable), token),
	}, nil
}

// Status returns the status of the farm.
func (c *Client) Status(ctx context.Context) (Status, error) {
	var status Status
	err := c.call(ctx, http.MethodGet, StatusRoute, nil, &status)
	return status, err
}

// Switch changes a service's level, and returns the service's new status.
func (c *Client) Switch(ctx context.Context, request Switch) (Service, error) {
	body, _ := json.Marshal(request) // A struct of strings always marshals.
	var service Service
	err := c.call(ctx, http.MethodPost, EventRoute, body, &service)
	return service, err
}

// Reload makes the process load its files again.
func (c *Client) Reload(ctx context.Context) (Reloaded, error) {
	var reloaded Reloaded
	err := c.call(ctx, http.MethodPost, ReloadRoute, nil, &reloaded)
	return reloaded, err
}

// call sends one request, and decodes the JSON response into result. The body of an error response becomes the error.
func (c *Client) call(ctx context.Context, method, route string, body []byte, result any) error {
	request, err := http.NewRequestWithContext(ctx, method, "http://"+c.address+route, bytes.NewReader(body))
	if err != nil {
		return err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	// The default transport would send the token through a proxy that the environment names.
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: time.Minute}
	response, err := client.Do(request)
	if netErr, ok := errors.AsType[*net.OpError](err); ok {
		return fmt.Errorf("no enforcer answers at %s: %w", c.address, netErr.Err)
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%.5000s", bytes.TrimSpace(text))
	}
	return json.Unmarshal(text, result)
}
