package proxy

import (
	"context"
	"errors"
	"net"
	"syscall"
	"time"
)

const dialTimeout = 5 * time.Second

// unreachableError is a failure to connect to a server. Its text has no address, because clients see it.
type unreachableError struct{ cause error }

func (e *unreachableError) Error() string {
	reason := "no connection"
	if errno, ok := errors.AsType[syscall.Errno](e.cause); ok {
		reason = errno.Error()
	} else if _, ok := errors.AsType[*net.DNSError](e.cause); ok {
		reason = "name not found"
	}
	return "no server of this service can be reached (" + reason + ")"
}

// dial connects to a server. Any error is an *unreachableError.
func dial(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: dialTimeout}
	conn, err := dialer.DialContext(ctx, network, address)
	if err != nil {
		return nil, &unreachableError{cause: err}
	}
	return conn, nil
}
