package proxy

import (
	"context"
	"errors"
	"net"
	"syscall"
	"time"
)

// unreachableError is a failure to connect. Its text has no address, because
// users see it.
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

func dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: 5 * time.Second}).DialContext(ctx, network, address)
	if err != nil {
		return nil, &unreachableError{err}
	}
	return conn, nil
}
