// Package traffic makes load on loopback for the demo and the benchmarks: a
// server whose replies never end, and clients that count what they receive.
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

// FreeAddresses gives distinct loopback addresses that nothing listens on.
func FreeAddresses(n int) ([]netip.AddrPort, error) {
	var addresses []netip.AddrPort
	for range n {
		listener, err := net.Listen("tcp", anyLoopbackPort)
		if err != nil {
			return nil, err
		}
		defer listener.Close() // only once all are chosen
		addresses = append(addresses, addressOf(listener))
	}
	return addresses, nil
}

// StartOrigin serves an endless reply to every request, until ctx ends.
func StartOrigin(ctx context.Context) (netip.AddrPort, error) {
	return StartOriginAt(ctx, anyLoopbackPort)
}

// StartOriginAt is StartOrigin at a given address.
func StartOriginAt(ctx context.Context, address string) (netip.AddrPort, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return netip.AddrPort{}, err
	}
	block := make([]byte, 64<<10)
	server := &http.Server{ReadHeaderTimeout: time.Minute, Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		// A chunked reply would be counted in lumps, a whole buffer at a time.
		w.Header().Set("Content-Length", strconv.FormatInt(math.MaxInt64, 10))
		for err := error(nil); err == nil; {
			_, err = w.Write(block)
		}
	})}
	context.AfterFunc(ctx, func() { server.Close() })
	go func() { _ = server.Serve(listener) }() // a failure shows at the clients
	return addressOf(listener), nil
}

// Crowd is some connections that download from one address as fast as they can.
type Crowd struct {
	Address     netip.AddrPort
	Connections int

	received atomic.Int64
}

// Start opens the connections, which last until ctx ends. It calls fail for one
// that is refused or broken before then.
func (c *Crowd) Start(ctx context.Context, fail func(error)) {
	for range c.Connections {
		go func() {
			if err := c.download(ctx); ctx.Err() == nil {
				fail(fmt.Errorf("downloading from %s: %w", c.Address, err))
			}
		}()
	}
}

func (c *Crowd) download(ctx context.Context) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+c.Address.String(), nil)
	if err != nil {
		return err
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the answer was %s", response.Status)
	}
	_, err = io.Copy((*counter)(&c.received), response.Body)
	return cmp.Or(err, io.ErrUnexpectedEOF)
}

type counter atomic.Int64

func (c *counter) Write(p []byte) (int, error) {
	(*atomic.Int64)(c).Add(int64(len(p)))
	return len(p), nil
}

// Mark is what some crowds had received at one moment.
type Mark struct {
	crowds   []*Crowd
	at       time.Time
	received []int64
}

// MarkNow starts a measurement.
func MarkNow(crowds []*Crowd) Mark {
	mark := Mark{crowds: crowds, at: time.Now()}
	for _, crowd := range crowds {
		mark.received = append(mark.received, crowd.received.Load())
	}
	return mark
}

// Rates gives each crowd's mean bandwidth since the mark.
func (m Mark) Rates() []quantity.Bandwidth {
	now := MarkNow(m.crowds)
	rates := make([]quantity.Bandwidth, len(m.crowds))
	for i := range rates {
		rates[i] = quantity.Bandwidth(float64(now.received[i]-m.received[i]) / max(now.at.Sub(m.at), 1).Seconds())
	}
	return rates
}
