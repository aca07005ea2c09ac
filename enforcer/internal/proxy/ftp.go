package proxy

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/internal/dispatcher"
)

// ftpSession rewrites one FTP control connection, so that its passive-mode data connections also pass through the
// proxy and count toward the service's bandwidth.
type ftpSession struct {
	ctx      context.Context
	service  *dispatcher.Service
	client   *clientConn
	serverIP netip.Addr
	// idle is shared by the control connection and its data connections, so traffic on any keeps all of them open.
	idle *idleTimer

	// isFTP is set if the server's first reply is an FTP greeting. Any other protocol is relayed unchanged.
	isFTP atomic.Bool
	// dataListener waits for the next data connection, or is nil. Only the goroutine that reads the server's replies
	// uses this field, until the control connection has ended.
	dataListener *net.TCPListener
	transfers    sync.WaitGroup
}

var (
	// blockedCommand matches the commands that would let data bypass the proxy, or hide where the data goes.
	blockedCommand = regexp.MustCompile(`(?i)^(PORT|EPRT|LPRT|LPSV|AUTH)\b`)
	// passiveReply matches the replies to PASV and EPSV. Groups 1 and 2 are the high and low bytes of PASV's port, and
	// group 3 is EPSV's port.
	passiveReply = regexp.MustCompile(`^227 \D*(?:\d+,){4}(\d+),(\d+)|^229 .*\(\D\D\D(\d+)\D\)`)
)

// filterCommands returns a reader of the client's commands, in which rewriteCommand has been applied to each.
func (s *ftpSession) filterCommands(r io.Reader) io.Reader {
	return &lineFilter{source: bufio.NewReader(r), enabled: s.isFTP.Load, rewrite: rewriteCommand}
}

// rewriteCommand replaces a blocked command by one that no server knows. The server then refuses it, so the refusal
// comes in the right order among the replies.
func rewriteCommand(line []byte) []byte {
	if blockedCommand.Match(line) {
		return []byte("PASSIVE-ONLY\r\n")
	}
	return line
}

// filterReplies returns a reader of the server's replies, in which rewriteReply has been applied to each. The reader
// sets isFTP from the server's first bytes.
func (s *ftpSession) filterReplies(r io.Reader) io.Reader {
	source := bufio.NewReader(r)
	greetingChecked := false
	isFTP := func() bool {
		if !greetingChecked {
			greetingChecked = true
			code, _ := source.Peek(min(source.Buffered(), 3)) // buffered bytes cannot fail
			s.isFTP.Store(string(code) == "220" || string(code) == "120")
		}
		return s.isFTP.Load()
	}
	return &lineFilter{source: source, enabled: isFTP, rewrite: s.rewriteReply}
}

// rewriteReply replaces the address in a passive-mode reply by a data port of the proxy. It ignores the IP address
// that the server names: the proxy fetches data only from the server itself.
func (s *ftpSession) rewriteReply(line []byte) []byte {
	match := passiveReply.FindSubmatch(line)
	if match == nil {
		return line
	}
	number := func(group int) int {
		n, _ := strconv.Atoi(string(match[group])) // 0 for a group of the other form of reply
		return n
	}
	extended := match[3] != nil
	localIP := s.client.local.Addr()
	if !extended && !localIP.Is4() {
		return []byte("425 Use EPSV.\r\n")
	}
	serverPort := uint16(number(1)<<8 + number(2) + number(3))
	port, err := s.openDataPort(netip.AddrPortFrom(s.serverIP, serverPort))
	if err != nil {
		return []byte("425 No data port is free.\r\n")
	}
	if extended {
		return fmt.Appendf(nil, "229 Entering Extended Passive Mode (|||%d|)\r\n", port)
	}
	const pasvReply = "227 Entering Passive Mode (%d,%d,%d,%d,%d,%d)\r\n"
	ip := localIP.As4()
	return fmt.Appendf(nil, pasvReply, ip[0], ip[1], ip[2], ip[3], port>>8, port&0xff)
}

// openDataPort listens for one data connection, which it will relay to serverAddr, and returns the port. It closes
// the previous data port.
func (s *ftpSession) openDataPort(serverAddr netip.AddrPort) (uint16, error) {
	s.closeDataPort()
	listener, err := s.listenOnPassivePort()
	if err != nil {
		return 0, err
	}
	s.dataListener = listener
	s.transfers.Go(func() { s.transfer(listener, serverAddr) })
	return addrPortOf(listener.Addr()).Port(), nil
}

// listenOnPassivePort listens on a free port in the service's passive range. It starts its search at a random port.
func (s *ftpSession) listenOnPassivePort() (*net.TCPListener, error) {
	first := int(s.service.PassivePorts[0])
	count := int(s.service.PassivePorts[1]-s.service.PassivePorts[0]) + 1
	start := rand.IntN(count)
	var lastErr error
	for i := range count {
		port := uint16(first + (start+i)%count)
		addr := netip.AddrPortFrom(s.client.local.Addr(), port)
		listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr))
		if err == nil {
			return listener, nil
		}
		lastErr = err
	}
	return nil, lastErr
}

func (s *ftpSession) closeDataPort() {
	if s.dataListener != nil {
		s.dataListener.Close()
		s.dataListener = nil
	}
}

// finish closes the data port, and waits for transfers in progress, which may outlast the control connection.
func (s *ftpSession) finish() {
	s.closeDataPort()
	s.transfers.Wait()
}

// transfer accepts one data connection, and relays it to serverAddr. Data from the server is paced.
func (s *ftpSession) transfer(listener *net.TCPListener, serverAddr netip.AddrPort) {
	client := s.acceptData(listener)
	if client == nil {
		return
	}
	limitUnsent(client)
	ctx, abort := context.WithCancel(s.ctx)
	defer abort()
	server, err := dial(ctx, "tcp", serverAddr.String())
	if err != nil {
		resetTCP(client)
		return
	}
	clientEnd := endpoint{conn: client, reader: client, unpaced: s.service}
	serverEnd := endpoint{conn: server.(*net.TCPConn), reader: s.service.Pace(ctx, server)}
	copyBothWays(ctx, abort, s.idle, clientEnd, serverEnd)
}

// acceptData returns the first connection from the IP address of the session's client, and closes the listener. It
// returns nil if the client timeout passes first, or the listener is closed.
func (s *ftpSession) acceptData(listener *net.TCPListener) *net.TCPConn {
	defer listener.Close()
	_ = listener.SetDeadline(time.Now().Add(s.client.timeout)) // if this fails, so does AcceptTCP
	for {
		conn, err := listener.AcceptTCP()
		if err != nil {
			return nil
		}
		if addrPortOf(conn.RemoteAddr()).Addr() == addrPortOf(s.client.RemoteAddr()).Addr() {
			return conn
		}
		resetTCP(conn)
	}
}
