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
)

// relay passes a connection's bytes both ways until both have ended. early is what
// has been read from the user already.
func relay(user *userConn, route *route, early []byte) {
	service := route.assign(user).service()
	visit, refusal := service.Begin(dispatcher.Client{Class: service.DefaultClass(), User: config.UsualPriority})
	if refusal != nil {
		user.reset()
		return
	}
	defer user.Close()
	defer visit.End(false)
	ctx, fail := context.WithCancel(service.Context())
	defer fail()
	server := connect(ctx, visit, user)
	if server == nil {
		user.reset()
		return
	}
	dog := watch(ctx, service.IdleTimeout(), fail)
	fromUser := io.MultiReader(bytes.NewReader(early), user.TCPConn)
	fromServer := io.Reader(server)
	if service.Protocol == config.FTP {
		session := &ftpSession{ctx: ctx, service: service, user: user, server: addressOf(server.RemoteAddr()).Addr(), dog: dog}
		defer session.wait()
		fromUser = session.commands(fromUser)
		fromServer = session.replies(fromServer)
	}
	if service.Direction == config.ToServers {
		limitUnsent(server)
		fromUser = visit.Reader(ctx, fromUser)
	} else {
		fromServer = visit.Reader(ctx, fromServer)
	}
	bridge(ctx, fail, dog, end{user.TCPConn, fromUser}, end{server, fromServer})
}

// connect gives a connection to the first server that can be reached, or nil.
// Nothing has been sent to one that cannot, so moving on is always safe.
func connect(ctx context.Context, visit *dispatcher.Request, user *userConn) *net.TCPConn {
	for {
		address, err := visit.Await(ctx, func() bool {
			_, gone := hungUp(user.TCPConn)
			return gone
		})
		if err != nil {
			return nil
		}
		conn, err := dial(ctx, "tcp", address)
		if err == nil {
			visit.Answered(true)
			return conn.(*net.TCPConn)
		}
		unreachable, failed := errors.AsType[*unreachableError](err)
		if !failed || ctx.Err() != nil {
			return nil
		}
		visit.Unreachable(unreachable.cause)
	}
}

// end is one side of a bridge: a connection, and how to read it.
type end struct {
	conn *net.TCPConn
	io.Reader
}

// bridge copies between two connections until both ways have ended, and closes
// them. If ctx ends, as fail makes it when either breaks, it resets both.
func bridge(ctx context.Context, fail func(), dog *watchdog, a, b end) {
	cut := make(chan struct{})
	keep := context.AfterFunc(ctx, func() {
		reset(a.conn)
		reset(b.conn)
		close(cut)
	})
	var other sync.WaitGroup
	var wasReset atomic.Bool
	other.Go(func() { pump(b.conn, a, dog, &wasReset, fail) })
	pump(a.conn, b, dog, &wasReset, fail)
	other.Wait()
	if !keep() {
		<-cut
	}
	a.conn.Close()
	b.conn.Close()
}

// pump copies one direction, and passes its end on as a half-close. A source
// that fails takes the whole connection with it. A destination that fails does
// not: what it sent before may still be waiting its turn in the other direction.
func pump(to *net.TCPConn, from io.Reader, dog *watchdog, wasReset *atomic.Bool, fail func()) {
	var buffer relayBuffer
	defer buffer.release()
	for {
		n, err := from.Read(buffer.bytes())
		dog.feed()
		if n > 0 {
			if _, err := to.Write(buffer.bytes()[:n]); err != nil {
				// A socket reports a reset only once, and then reads as cleanly ended.
				wasReset.Store(errors.Is(err, syscall.ECONNRESET))
				return
			}
		}
		if err == io.EOF && !wasReset.Load() {
			_ = to.CloseWrite() // a peer that is gone shows in the other direction
			return
		}
		if err != nil {
			fail()
			return
		}
		buffer.fit(n)
	}
}
