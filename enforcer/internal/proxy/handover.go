package proxy

import "net"

// connQueue is a net.Listener for connections that are already accepted.
type connQueue struct {
	conns  chan net.Conn
	closed chan struct{}
}

func newConnQueue() *connQueue { return &connQueue{make(chan net.Conn), make(chan struct{})} }

func (q *connQueue) Accept() (net.Conn, error) {
	select {
	case conn := <-q.conns:
		return conn, nil
	case <-q.closed:
		return nil, net.ErrClosed
	}
}

func (q *connQueue) Close() error {
	close(q.closed)
	return nil
}

func (q *connQueue) Addr() net.Addr { return &net.TCPAddr{} }
