package proxy

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"syscall"

	"example.com/esla/enforcer/config"
)

// relay passes a connection's bytes both ways until both have ended.
func relay(user *userConn, route *route) {
	service := route.assign(user).service()
	if service.Admit(false) != nil {
		user.reset()
		return
	}
	ctx, fail := context.WithCancel(service.Life())
	defer fail()
	var server *net.TCPConn
	err := route.pool.try(ctx, func(address string) error {
		conn, err := dial(ctx, "tcp", address)
		server, _ = conn.(*net.TCPConn)
		return err
	})
	if err != nil {
		user.reset()
		return
	}
	keep := context.AfterFunc(ctx, func() {
		reset(server)
		user.reset()
	})

	var fromUser, fromServer io.Reader = user.TCPConn, server
	if service.Direction == config.ToServers {
		limitUnsent(server)
		fromUser = service.Pace(ctx, fromUser)
	} else {
		fromServer = service.Pace(ctx, fromServer)
	}
	var other sync.WaitGroup
	var wasReset atomic.Bool
	other.Go(func() { pump(server, fromUser, &wasReset, fail) })
	pump(user.TCPConn, fromServer, &wasReset, fail)
	other.Wait()
	if keep() {
		server.Close()
		user.Close()
	}
}

// pump copies one direction, and passes its end on as a half-close. A source
// that fails takes the whole connection with it. A destination that fails does
// not: what it sent before may still be waiting its turn in the other direction.
func pump(to *net.TCPConn, from io.Reader, wasReset *atomic.Bool, fail func()) {
	buffer := buffers.Get()
	defer buffers.Put(buffer)
	for {
		n, err := from.Read(buffer)
		if n > 0 {
			if _, err := to.Write(buffer[:n]); err != nil {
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
	}
}

const bufferSize = 32 << 10

// bufferPool is an httputil.BufferPool.
type bufferPool struct{ pool sync.Pool }

var buffers bufferPool

func (b *bufferPool) Get() []byte {
	if buffer, ok := b.pool.Get().(*[bufferSize]byte); ok {
		return buffer[:]
	}
	return make([]byte, bufferSize)
}

func (b *bufferPool) Put(buffer []byte) { b.pool.Put((*[bufferSize]byte)(buffer)) }
