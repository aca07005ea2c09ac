package proxy

import (
	"context"
	"io"
	"net"
	"sync"

	"example.com/esla/enforcer/config"
)

// relay passes a connection's bytes both ways until both have ended.
func relay(user *userConn, route *route) {
	service := route.nextPart()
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
		fromUser = service.Pace(ctx, fromUser)
	} else {
		fromServer = service.Pace(ctx, fromServer)
	}
	var other sync.WaitGroup
	other.Go(func() { pump(server, fromUser, fail) })
	pump(user.TCPConn, fromServer, fail)
	other.Wait()
	if keep() {
		server.Close()
		user.Close()
	}
}

// pump copies one direction, and passes its end on as a half-close. A source
// that fails takes the whole connection with it. A destination that fails does
// not: what it sent before may still be waiting its turn in the other direction.
func pump(to *net.TCPConn, from io.Reader, fail func()) {
	buffer := buffers.Get()
	defer buffers.Put(buffer)
	for {
		n, err := from.Read(buffer)
		if n > 0 {
			if _, err := to.Write(buffer[:n]); err != nil {
				return
			}
		}
		if err == io.EOF {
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
