// Package traffic generates load on loopback for the demo, the tests and the benchmarks. It has an origin server whose
// responses never end, and clients that count the bytes that they download.
package traffic

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"sync/atomic"
	"time"

	"example.com/esla/model/quantity"
)

const anyLoopbackPort = "127.0.0.1:0"

func addressOf(listener net.Listener) netip.AddrPort {
	return listener.Addr().(*net.TCPAddr).AddrPort()
}

// StartOrigin starts an HTTP server on a free loopback port, and returns its address. The server sends an endless
// response to every request, and stops when ctx ends.
func StartOrigin(ctx context.Context) (netip.AddrPort, error) {
	return StartOriginAt(ctx, anyLoopbackPort)
}

// StartOriginAt is like StartOrigin, but listens on the given address.
func StartOriginAt(ctx context.Context, address string) (netip.AddrPort, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return netip.AddrPort{}, err
	}
	block := make([]byte, 64<<10)
	sendForever := func(w http.ResponseWriter, _ *http.Request) {
		// Without a length the response would be chunked, and clients would count it a whole buffer at a time.
		w.Header().Set("Content-Length", strconv.FormatInt(math.MaxInt64, 10))
		for {
			if _, err := w.Write(block); err != nil {
				return
			}
		}
	}
	server := &http.Server{ReadHeaderTimeout: time.Minute, Handler: http.HandlerFunc(sendForever)}
	context.AfterFunc(ctx, func() { server.Close() })
	go func() { _ = server.Serve(listener) }() // the clients report any failure
	return addressOf(listener), nil
}

// ClientGroup is a group of client connections that download from one address as fast as they can.
type ClientGroup struct {
	Address     netip.AddrPort
	Connections int

	received atomic.Int64
}

// Start opens the connections, which last until ctx ends. It calls onError for each connection that is refused or
// broken before then.
func (c *ClientGroup) Start(ctx context.Context, onError func(error)) {
	for range c.Connections {
		go func() {
			err := c.download(ctx)
			if ctx.Err() == nil {
				onError(fmt.Errorf("downloading from %s: %w", c.Address, err))
			}
		}()
	}
}

// download reads one endless response. It always returns an error, because even a clean end is unexpected.
func (c *ClientGroup) download(ctx context.Context) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+c.Address.String(), nil)
	if err != nil {
		return err
	}
	transport := &http.Transport{DisableKeepAlives: true}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the answer was %s", response.Status)
	}
	_, err = io.Copy((*byteCounter)(&c.received), response.Body)
	return cmp.Or(err, io.ErrUnexpectedEOF)
}

// byteCounter is a writer that counts and discards its input.
type byteCounter atomic.Int64

func (c *byteCounter) Write(p []byte) (int, error) {
	(*atomic.Int64)(c).Add(int64(len(p)))
	return len(p), nil
}

// Measurement records how many bytes some client groups had received at one moment.
type Measurement struct {
	groups   []*ClientGroup
	at       time.Time
	received []int64
}

// StartMeasurement starts a measurement of the given groups' bandwidth.
func StartMeasurement(groups []*ClientGroup) Measurement {
	mark := Measurement{groups: groups, at: time.Now()}
	for _, group := range groups {
		mark.received = append(mark.received, group.received.Load())
	}
	return mark
}

// Rates returns each group's mean bandwidth since the measurement started.
func (m Measurement) Rates() []quantity.Bandwidth {
	now := StartMeasurement(m.groups)
	seconds := max(now.at.Sub(m.at), time.Nanosecond).Seconds()
	rates := make([]quantity.Bandwidth, len(m.groups))
	for i := range rates {
		rates[i] = quantity.Bandwidth(float64(now.received[i]-m.received[i]) / seconds)
	}
	return rates
}
