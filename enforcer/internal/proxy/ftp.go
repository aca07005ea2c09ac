package proxy

import (
	"bufio"
	"bytes"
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

// ftpSession follows an FTP control connection, so that its data connections come
// through the dispatcher too, and are paced as the service's.
type ftpSession struct {
	ctx     context.Context
	service *dispatcher.Service
	user    *userConn
	server  netip.Addr
	dog     *watchdog

	// greeted says that the server has shown itself to speak FTP. Anything else
	// on the port is relayed as it is.
	greeted atomic.Bool
	// offered is the port that waits for the next data connection, if any.
	offered   *net.TCPListener
	transfers sync.WaitGroup
}

var (
	// bypassing would have data go round the dispatcher, or hide where it goes.
	bypassing = regexp.MustCompile(`(?i)^(PORT|EPRT|LPRT|LPSV|AUTH)\b`)
	passive   = regexp.MustCompile(`^227 \D*(?:\d+,){4}(\d+),(\d+)|^229 .*\(\D\D\D(\d+)\D\)`)
)

// commands turns those that cannot be let through into one that no server knows,
// so that the refusal comes in its place among the replies.
func (s *ftpSession) commands(r io.Reader) io.Reader {
	return newLineFilter(r, s.greeted.Load, func(line []byte) []byte {
		if bypassing.Match(line) {
			return []byte("PASSIVE-ONLY\r\n")
		}
		return line
	})
}

func (s *ftpSession) replies(r io.Reader) io.Reader {
	var filter *lineFilter
	decided := false
	filter = newLineFilter(r, func() bool {
		if first, _ := filter.source.Peek(min(filter.source.Buffered(), 3)); !decided {
			decided = true
			s.greeted.Store(string(first) == "220" || string(first) == "120")
		}
		return s.greeted.Load()
	}, s.rewrite)
	return filter
}

// rewrite puts the dispatcher's port in the place of the one that the server offers.
// The address that it names is passed over: data comes from the server itself.
func (s *ftpSession) rewrite(line []byte) []byte {
	match := passive.FindSubmatch(line)
	if match == nil {
		return line
	}
	number := func(i int) int {
		n, _ := strconv.Atoi(string(match[i])) // 0 if this is the other form
		return n
	}
	extended := match[3] != nil
	local := s.user.local.Addr()
	if !extended && !local.Is4() {
		return []byte("425 Use EPSV.\r\n")
	}
	port, err := s.offer(netip.AddrPortFrom(s.server, uint16(number(1)<<8+number(2)+number(3))))
	switch ip := local.AsSlice(); {
	case err != nil:
		return []byte("425 No data port is free.\r\n")
	case extended:
		return fmt.Appendf(nil, "229 Entering Extended Passive Mode (|||%d|)\r\n", port)
	default:
		return fmt.Appendf(nil, "227 Entering Passive Mode (%d,%d,%d,%d,%d,%d)\r\n", ip[0], ip[1], ip[2], ip[3], port>>8, port&0xff)
	}
}

// offer opens a port of the service's range, from a random one on, for one data connection.
func (s *ftpSession) offer(server netip.AddrPort) (port uint16, err error) {
	s.withdraw()
	first := int(s.service.PassivePorts[0])
	count := int(s.service.PassivePorts[1]-s.service.PassivePorts[0]) + 1
	for start, n := rand.IntN(count), 0; n < count && s.offered == nil; n++ {
		s.offered, err = net.ListenTCP("tcp", net.TCPAddrFromAddrPort(netip.AddrPortFrom(s.user.local.Addr(), uint16(first+(start+n)%count))))
	}
	if err != nil {
		return 0, err
	}
	listener := s.offered
	s.transfers.Go(func() { s.transfer(listener, server) })
	return addressOf(listener.Addr()).Port(), nil
}

func (s *ftpSession) withdraw() {
	if s.offered != nil {
		s.offered.Close()
		s.offered = nil
	}
}

// wait lets a transfer that has begun outlast its control connection.
func (s *ftpSession) wait() {
	s.withdraw()
	s.transfers.Wait()
}

func (s *ftpSession) transfer(listener *net.TCPListener, address netip.AddrPort) {
	user := s.accept(listener)
	if user == nil {
		return
	}
	limitUnsent(user)
	ctx, fail := context.WithCancel(s.ctx)
	defer fail()
	server, err := dial(ctx, "tcp", address.String())
	if err != nil {
		reset(user)
		return
	}
	bridge(ctx, fail, s.dog, end{user, user}, end{server.(*net.TCPConn), s.service.Pace(ctx, server)})
}

// accept takes one connection, and only from the session's own user.
func (s *ftpSession) accept(listener *net.TCPListener) *net.TCPConn {
	defer listener.Close()
	_ = listener.SetDeadline(time.Now().Add(s.user.patience)) // Accept fails too, if this does
	for {
		conn, err := listener.AcceptTCP()
		if err != nil {
			return nil
		}
		if addressOf(conn.RemoteAddr()).Addr() == addressOf(s.user.RemoteAddr()).Addr() {
			return conn
		}
		reset(conn)
	}
}

// lineFilter passes each line through a function, once it is told to.
type lineFilter struct {
	source  *bufio.Reader
	applies func() bool
	filter  func(line []byte) []byte

	ready bytes.Reader
	// midLine says that the last piece was the start of a line too long to hold.
	midLine bool
}

func newLineFilter(r io.Reader, applies func() bool, filter func([]byte) []byte) *lineFilter {
	return &lineFilter{source: bufio.NewReader(r), applies: applies, filter: filter}
}

func (f *lineFilter) Read(p []byte) (int, error) {
	if f.ready.Len() == 0 {
		if _, err := f.source.Peek(1); err != nil {
			return 0, err
		}
		if !f.applies() {
			return f.source.Read(p)
		}
		// It has at least the byte that was peeked, and an error comes again.
		line, err := f.source.ReadSlice('\n')
		if !f.midLine {
			line = f.filter(line)
		}
		f.midLine = err != nil
		f.ready.Reset(line)
	}
	return f.ready.Read(p)
}
