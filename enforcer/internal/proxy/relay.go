package proxy

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"syscall"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/request"
)

// relay proxies a connection as plain bytes, until both directions have ended. The dispatcher treats the whole
// connection as one request. alreadyRead holds any bytes that have been read from the client, such as a ClientHello.
func relay(client *clientConn, route *route, alreadyRead []byte) {
	service := route.assign(client).service()
	admitted, refusal := service.Begin(request.Arrival{Class: service.DefaultClass(), Priority: config.UsualPriority})
	if refusal != nil {
		client.reset()
		return
	}
	defer client.Close()
	defer admitted.End(false)
	ctx, abort := context.WithCancel(service.Context())
	defer abort()
	server := connectToServer(ctx, admitted, client)
	if server == nil {
		client.reset()
		return
	}

	idle := startIdleTimer(ctx, service.IdleTimeout(), abort)
	fromClient := io.MultiReader(bytes.NewReader(alreadyRead), client.TCPConn)
	fromServer := io.Reader(server)
	if service.Protocol == config.FTP {
		session := &ftpSession{
			ctx:      ctx,
			service:  service,
			client:   client,
			serverIP: addrPortOf(server.RemoteAddr()).Addr(),
			idle:     idle,
		}
		defer session.finish()
		fromClient = session.filterCommands(fromClient)
		fromServer = session.filterReplies(fromServer)
	}
	clientEnd := endpoint{conn: client.TCPConn, reader: fromClient}
	serverEnd := endpoint{conn: server, reader: fromServer}
	// Only the direction that the contract covers is paced.
	if service.Direction == config.ToServers {
		limitUnsent(server)
		clientEnd.reader = admitted.Reader(ctx, fromClient)
		serverEnd.unpaced = service
	} else {
		serverEnd.reader = admitted.Reader(ctx, fromServer)
		clientEnd.unpaced = service
	}
	copyBothWays(ctx, abort, idle, clientEnd, serverEnd)
}

// connectToServer waits for a slot, and returns a connection to the first server that can be reached, or nil. Nothing
// has been sent to a server that cannot be reached, so trying the next is always safe.
func connectToServer(ctx context.Context, admitted *dispatcher.Request, client *clientConn) *net.TCPConn {
	for {
		address, err := admitted.Await(ctx, func() bool {
			_, gone := peerClosed(client.TCPConn)
			return gone
		})
		if err != nil {
			return nil
		}
		conn, err := dial(ctx, "tcp", address)
		if err == nil {
			admitted.Answered(true)
			return conn.(*net.TCPConn)
		}
		unreachable, ok := errors.AsType[*unreachableError](err)
		if !ok || ctx.Err() != nil {
			return nil
		}
		admitted.Unreachable(unreachable.cause)
	}
}

// endpoint is one side of a relay: a connection, and the reader that paces or filters what comes from it.
type endpoint struct {
	conn   *net.TCPConn
	reader io.Reader
	// unpaced is the service that counts what comes from the connection. It is nil if pacing counts that.
	unpaced *dispatcher.Service
}

func (e endpoint) read(p []byte) (int, error) {
	n, err := e.reader.Read(p)
	if e.unpaced != nil {
		e.unpaced.CountUnpaced(n)
	}
	return n, err
}

// copyBothWays copies between two connections until both directions have ended, and closes the connections. If ctx
// ends first, it resets them. abort must cancel ctx, and is called if reading from either connection fails.
func copyBothWays(ctx context.Context, abort func(), idle *idleTimer, a, b endpoint) {
	resetDone := make(chan struct{})
	stopReset := context.AfterFunc(ctx, func() {
		resetTCP(a.conn)
		resetTCP(b.conn)
		close(resetDone)
	})
	var aToB sync.WaitGroup
	var wasReset atomic.Bool
	aToB.Go(func() { copyOneWay(b.conn, a, idle, &wasReset, abort) })
	copyOneWay(a.conn, b, idle, &wasReset, abort)
	aToB.Wait()
	stopped := stopReset()
	if !stopped {
		<-resetDone
	}
	a.conn.Close()
	b.conn.Close()
}

// copyOneWay copies from src to dst, and forwards EOF as a half-close. A read error aborts both directions. A write
// error does not, because data that dst sent earlier may still be waiting for bandwidth in the other direction.
//
// The two directions share wasReset. A socket reports a reset only once, and after that it reads as a clean EOF.
func copyOneWay(dst *net.TCPConn, src endpoint, idle *idleTimer, wasReset *atomic.Bool, abort func()) {
	var buffer relayBuffer
	defer buffer.release()
	for {
		n, err := src.read(buffer.bytes())
		idle.markActive()
		if n > 0 {
			if _, err := dst.Write(buffer.bytes()[:n]); err != nil {
				wasReset.Store(errors.Is(err, syscall.ECONNRESET))
				return
			}
		}
		if errors.Is(err, io.EOF) && !wasReset.Load() {
			_ = dst.CloseWrite() // if the peer is gone, the other direction finds out
			return
		}
		if err != nil {
			abort()
			return
		}
		buffer.resize(n)
	}
}
