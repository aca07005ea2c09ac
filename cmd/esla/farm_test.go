//go:build unix

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// farm is four services on two dispatchers, as real processes on loopback. It has ten units
// of bandwidth, and a reply is a fiftieth of one.
type farm struct {
	tb              testing.TB
	unit            int
	site, generated string
	services        [4]*customer
	processes       []*child
	stopUsers       context.CancelFunc
	users           sync.WaitGroup
}

// customer is a service with its users.
type customer struct {
	guarantee, maximum, priority, connections int
	address                                   netip.AddrPort
	bytes, served, failed, dials              atomic.Int64
	// unknown is the most that the ledger may be out by, after a kill.
	unknown int64
}

var dispatchers = [2]string{"127.0.2.1", "127.0.2.2"}

func newFarm(tb testing.TB, unit int) *farm {
	reply := make([]byte, unit/50)
	origin := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(reply) }))
	tb.Cleanup(origin.Close)
	f := &farm{tb: tb, unit: unit, generated: tb.TempDir(), services: [4]*customer{
		{guarantee: 1, maximum: 3, priority: 10, connections: 2}, {guarantee: 2, maximum: 10, priority: 20, connections: 4},
		{guarantee: 1, maximum: 10, priority: 30, connections: 24}, {guarantee: 3, maximum: 3, priority: 40, connections: 2},
	}}
	documents := map[string]string{
		"farm.xml": fmt.Sprintf(`<DOC><Communications><AggregateBandwidth>%d</AggregateBandwidth><GlobalPolling>1 h</GlobalPolling>
			<MinimumConnectionBandwidth>1</MinimumConnectionBandwidth><NetworkDispatchers>
			<ND><NdAddr>127.0.2.1</NdAddr><NdPoll>1 h</NdPoll></ND><ND><NdAddr>127.0.2.2</NdAddr><NdPoll>1 h</NdPoll></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="p"><Server Address="%s" Concurrency="200"/></Pool></Pools></DOC>`, 10*unit, origin.Listener.Addr()),
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>0.xml</SLA><SLA>1.xml</SLA></ND>
			<ND><NdAddr>127.0.2.2</NdAddr><SLA>2.xml</SLA><SLA>3.xml</SLA></ND></Communications></DOC>`,
	}
	for i, s := range f.services {
		s.address = freeAddress(tb)
		documents[fmt.Sprint(i, ".xml")] = fmt.Sprintf(`{contract C%d}<HTTPService Name="web">{at 127.0.0.1 %d %d}<Event Value="Initial">
			<ResourceList>{bandwidth %d}<MaximumBandwidth>%d</MaximumBandwidth></ResourceList></Event></HTTPService>{end}`,
			i, s.address.Port(), s.priority, s.guarantee*unit, s.maximum*unit)
	}
	f.site = testkit.Folder(tb, documents)
	testkit.Run(tb, "esla", "generate", f.site, "--out", f.generated)
	return f
}

var portsTried atomic.Int32

// freeAddress is below the ports that the system hands out, so that no connection takes it while its process restarts.
func freeAddress(tb testing.TB) netip.AddrPort {
	for range 1000 {
		address := netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), uint16(20_000+(os.Getpid()*200+int(portsTried.Add(1)))%12_000))
		if listener, err := net.Listen("tcp", address.String()); err == nil {
			listener.Close()
			return address
		}
	}
	tb.Fatal("no port is free")
	return netip.AddrPort{}
}

// edit changes the first contract, and generates again.
func (f *farm) edit(from, to string) {
	const file = "0.xml"
	text, err := os.ReadFile(filepath.Join(f.site, file))
	testkit.Check(f.tb, errors.Join(err, os.WriteFile(filepath.Join(f.site, file), bytes.Replace(text, []byte(from), []byte(to), 1), 0o600)))
	testkit.Run(f.tb, "esla", "generate", f.site, "--out", f.generated)
}

type child struct {
	tb    testing.TB
	state string
	args  []string
	*exec.Cmd
}

func (f *farm) start(command string, args ...string) *child {
	return f.startIn(f.tb.TempDir(), command, args...)
}

func (f *farm) startIn(state, command string, args ...string) *child {
	p := &child{tb: f.tb, state: state}
	p.args = append([]string{command, f.generated, "--state", p.state, "--admin", "127.0.0.1:0"}, args...)
	f.processes = append(f.processes, p)
	f.tb.Cleanup(func() {
		p.kill()
		if f.tb.Failed() {
			log, _ := os.ReadFile(filepath.Join(p.state, "log"))
			f.tb.Logf("%s\n%s", p.args, log)
		}
	})
	p.start()
	return p
}

func (f *farm) startDispatchers(networks ...string) [2]*child {
	return [2]*child{f.start("dispatcher", "--name", dispatchers[0], "--nats", networks[0]), f.start("dispatcher", "--name", dispatchers[1], "--nats", networks[len(networks)-1])}
}

func (p *child) start() {
	log, err := os.OpenFile(filepath.Join(p.state, "log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	testkit.Check(p.tb, err)
	defer log.Close()
	p.Cmd = exec.Command("esla", p.args...)
	p.Stderr = log
	testkit.Check(p.tb, p.Start())
	p.await("it ran", func(s admin.Status) bool { return s.Role != "" })
}

func (p *child) kill() {
	if p.ProcessState == nil {
		_ = p.Process.Kill()
		_ = p.Wait()
	}
}

func (p *child) stop() {
	testkit.Check(p.tb, errors.Join(p.Process.Signal(syscall.SIGTERM), p.Wait()))
}

// status is zero if it does not answer.
func (p *child) status() (status admin.Status) {
	if client, err := admin.NewClient(p.state, ""); err == nil {
		status, _ = client.Status(context.Background())
	}
	return status
}

func (p *child) await(what string, holds func(admin.Status) bool) {
	p.tb.Helper()
	testkit.Eventually(p.tb, what, func() bool { return holds(p.status()) })
}

func leads(s admin.Status) bool {
	return len(s.Dispatchers) > 0 && !slices.ContainsFunc(s.Dispatchers, func(d admin.Dispatcher) bool { return !d.Leased })
}

func fallsBack(s admin.Status) bool { return len(s.Dispatchers) > 0 && !leads(s) }

// load has some services' users ask for one reply after another.
func (f *farm) load(services ...*customer) {
	ctx, stop := context.WithCancel(f.tb.Context())
	earlier := f.stopUsers
	f.stopUsers = func() {
		stop()
		if earlier != nil {
			earlier()
		}
	}
	for _, s := range services {
		for range s.connections {
			f.users.Go(func() { s.use(ctx) })
		}
	}
}

func (c *customer) Write(p []byte) (int, error) { c.bytes.Add(int64(len(p))); return len(p), nil }

func (c *customer) use(ctx context.Context) {
	client := &http.Client{Transport: &http.Transport{DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		c.dials.Add(1)
		return (&net.Dialer{}).DialContext(ctx, network, address)
	}}}
	defer client.CloseIdleConnections()
	for ctx.Err() == nil {
		response, err := client.Get("http://" + c.address.String())
		if err == nil {
			_, err = io.Copy(c, response.Body)
			response.Body.Close()
		}
		if err == nil && response.StatusCode == http.StatusOK {
			c.served.Add(1)
		} else {
			c.failed.Add(1)
			time.Sleep(20 * time.Millisecond)
		}
	}
}

// mark is what each service's users had at an instant.
type mark struct {
	at    time.Time
	bytes [4]int64
}

func (f *farm) mark() (m mark) {
	for i, s := range f.services {
		m.at = time.Now()
		m.bytes[i] = s.bytes.Load()
	}
	return m
}

// between gives each service's rate, in units.
func (f *farm) between(from, to mark) (rates [4]float64, all float64) {
	for i := range rates {
		rates[i] = float64(to.bytes[i]-from.bytes[i]) / to.at.Sub(from.at).Seconds() / float64(f.unit)
		all += rates[i]
	}
	return rates, all
}

func (f *farm) served(manager *child) (each [4]int64) {
	today := calendar.Today(time.Now())
	s, err := statement.Of(statement.Request{State: manager.state, First: today.Add(0, -1), Last: today.Add(0, 1), Now: time.Now().Add(time.Second)})
	testkit.Check(f.tb, err)
	for i, account := range s.Accounts {
		each[i] = account.Usage[0].Served
	}
	return each
}

// settle ends the load and the dispatchers, and holds some managers' ledgers against what the users counted.
func (f *farm) settle(managers ...*child) {
	f.stopUsers()
	f.users.Wait()
	for _, manager := range managers {
		testkit.Eventually(f.tb, "the ledger had what the users counted", func() bool {
			served := f.served(manager)
			return !slices.ContainsFunc([]int{0, 1, 2, 3}, func(i int) bool { return served[i] < f.services[i].served.Load()-f.services[i].unknown })
		})
	}
	for _, p := range slices.Backward(f.processes) {
		if p.ProcessState == nil {
			p.stop()
		}
	}
	for _, manager := range managers {
		for i, served := range f.served(manager) {
			if s := f.services[i]; served > s.served.Load()+s.unknown || s.unknown == 0 && s.failed.Load() > 0 {
				f.tb.Errorf("of service %d, the ledger has %d requests, and its users had %d and lost %d", i, served, s.served.Load(), s.failed.Load())
			}
		}
	}
}

// cable carries TCP to an address. While it is cut, what is sent is held up, and nobody is told.
type cable struct {
	address string
	cut     sync.RWMutex
}

func newCable(tb testing.TB, to string) *cable {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(tb, err)
	tb.Cleanup(func() { listener.Close() })
	c := &cable{address: listener.Addr().String()}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			if far, err := net.Dial("tcp", to); err != nil {
				near.Close()
			} else {
				go c.carry(near, far)
				go c.carry(far, near)
			}
		}
	}()
	return c
}

func (c *cable) carry(to, from net.Conn) {
	defer to.Close()
	for buffer := make([]byte, 32<<10); ; {
		n, err := from.Read(buffer)
		c.cut.RLock()
		_, _ = to.Write(buffer[:n]) // which the other direction notices
		c.cut.RUnlock()
		if err != nil {
			return
		}
	}
}

func esla(args ...string) (output string, err error) {
	text, err := exec.Command("esla", args...).CombinedOutput()
	return strings.TrimSpace(string(text)), err
}
