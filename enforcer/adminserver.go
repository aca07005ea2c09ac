package enforcer

import (
	"cmp"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"sync"
	"time"

	"example.com/esla/internal/base/database"
	"example.com/esla/internal/records/admin"
)

// adminServer is the HTTP server for the console, the admin API, metrics and health checks. It writes its address and
// token to the state folder, where commands such as esla status find them.
type adminServer struct {
	stateFolder string
	token       string
	listener    net.Listener
	// server is nil until serve is called.
	server *http.Server
	// Closing closed stops retryWriteAccess, and retrying waits for it.
	closed   chan struct{}
	retrying sync.WaitGroup
}

// openAdminServer starts listening, but does not serve yet. A full disk is not an error: the address and the token are
// written once there is room.
func openAdminServer(options *Options) (*adminServer, error) {
	token, err := admin.Token(options.State)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", cmp.Or(options.Admin, "127.0.0.1:0"))
	if err != nil {
		return nil, fmt.Errorf("the console cannot listen: %w; give --admin another address", err)
	}
	a := &adminServer{stateFolder: options.State, token: token, listener: listener, closed: make(chan struct{})}
	err = a.writeAccess()
	if database.IsDiskFault(err) {
		a.retrying.Go(a.retryWriteAccess)
	} else if err != nil {
		a.close()
		return nil, err
	}
	return a, nil
}

func (a *adminServer) writeAccess() error {
	return admin.WriteAccess(a.stateFolder, a.token, a.address())
}

func (a *adminServer) retryWriteAccess() {
	for {
		if err := a.writeAccess(); err == nil {
			return
		}
		select {
		case <-a.closed:
			return
		case <-time.After(time.Second):
		}
	}
}

// address returns the address for local clients to connect to, which is loopback if the server listens on a wildcard.
func (a *adminServer) address() string {
	address := a.listener.Addr().(*net.TCPAddr).AddrPort()
	if address.Addr().IsUnspecified() {
		address = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), address.Port())
	}
	return address.String()
}

// serve serves requests in the background until close is called.
func (a *adminServer) serve(handler http.Handler) {
	a.server = &http.Server{ReadHeaderTimeout: time.Minute, IdleTimeout: 5 * time.Minute, Handler: handler}
	go func() { _ = a.server.Serve(a.listener) }()
}

func (a *adminServer) close() {
	if a.server != nil {
		a.server.Close()
	}
	close(a.closed)
	a.retrying.Wait()
	a.listener.Close()
	os.RemoveAll(filepath.Join(a.stateFolder, admin.AddressFile))
}
