//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// farmUnits is the size of a testFarm, in its own units of bandwidth.
const farmUnits = 10

var dispatcherNames = [2]string{"127.0.2.1", "127.0.2.2"}

// testFarm is a site with four services on two dispatchers, run as real processes on loopback,
// with clients that load it. Services 0 and 1 are on the first dispatcher.
type testFarm struct {
	tb testing.TB
	// unit is the farm's unit of bandwidth, in bytes per second.
	unit            int
	site, generated string
	services        [4]*testService
	processes       []*testProcess
	// stopClients has a function for each call of startLoad.
	stopClients []context.CancelFunc
	clients     sync.WaitGroup
}

// testService is one service of a testFarm, with what its clients have counted.
type testService struct {
	// guarantee and maximum are in the farm's units.
	guarantee, maximum int
	priority           int
	// connections is the number of clients, each with one keep-alive connection.
	connections int
	// replySize is the length of each response body.
	replySize int
	address   netip.AddrPort

	bytes, served, failed, dials atomic.Int64
	// tolerance is the number of requests by which the ledger may differ from the clients' count.
	// It is zero unless the service's dispatcher was killed.
	tolerance int64
}

func newTestFarm(tb testing.TB, unit int) *testFarm {
	reply := make([]byte, longestReply)
	backend := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		size, _ := strconv.Atoi(r.URL.RawQuery)
		_, _ = w.Write(reply[:size])
	}))
	tb.Cleanup(backend.Close)
	f := &testFarm{tb: tb, unit: unit, generated: tb.TempDir()}
	f.services = [4]*testService{
		{guarantee: 1, maximum: 3, priority: 10, connections: 2},
		{guarantee: 2, maximum: 10, priority: 20, connections: 4},
		{guarantee: 1, maximum: 10, priority: 30, connections: 24},
		{guarantee: 3, maximum: 3, priority: 40, connections: 2},
	}
	documents := map[string]string{
		"farm.xml": fmt.Sprintf(`<DOC><Communications>
			<AggregateBandwidth>%d</AggregateBandwidth><GlobalPolling>1 h</GlobalPolling>
			<MinimumConnectionBandwidth>1</MinimumConnectionBandwidth><NetworkDispatchers>
			<ND><NdAddr>127.0.2.1</NdAddr><NdPoll>1 h</NdPoll></ND>
			<ND><NdAddr>127.0.2.2</NdAddr><NdPoll>1 h</NdPoll></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="p"><Server Address="%s" Concurrency="200"/></Pool></Pools></DOC>`,
			farmUnits*unit, backend.Listener.Addr()),
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>0.xml</SLA><SLA>1.xml</SLA></ND>
			<ND><NdAddr>127.0.2.2</NdAddr><SLA>2.xml</SLA><SLA>3.xml</SLA></ND></Communications></DOC>`,
	}
	for i, s := range f.services {
		s.address = testkit.FreeAddress(tb)
		s.replySize = s.chooseReplySize(unit)
		documents[fmt.Sprint(i, ".xml")] = fmt.Sprintf(`{contract C%d}<HTTPService Name="web">{at 127.0.0.1 %d %d}
			<Event Value="Initial"><ResourceList>{bandwidth %d}<MaximumBandwidth>%d</MaximumBandwidth></ResourceList>
			</Event></HTTPService>{end}`, i, s.address.Port(), s.priority, s.guarantee*unit, s.maximum*unit)
	}
	f.site = testkit.Folder(tb, documents)
	f.generate()
	return f
}

const longestReply = 20_000

// chooseReplySize returns a size at which a few requests a second on each connection use the guarantee. With shorter
// replies, a client on a busy machine could not ask often enough.
func (s *testService) chooseReplySize(unit int) int {
	const requestsPerSecond = 4
	enough := s.guarantee * unit / s.connections / requestsPerSecond
	return min(max(enough, unit/50), longestReply)
}

func (f *testFarm) generate() { testkit.Run(f.tb, "esla", "generate", f.site, "--out", f.generated) }

// editFirstContract replaces some text in the contract of service 0, and generates the files again.
func (f *testFarm) editFirstContract(from, to string) {
	path := filepath.Join(f.site, "0.xml")
	text, err := os.ReadFile(path)
	testkit.Check(f.tb, err)
	testkit.Check(f.tb, os.WriteFile(path, bytes.Replace(text, []byte(from), []byte(to), 1), 0o600))
	f.generate()
}

// togglePriority makes a harmless change to the generated files: from priority 10 to 11 in even rounds,
// and back in odd rounds.
func (f *testFarm) togglePriority(round int) {
	f.editFirstContract(fmt.Sprint("<Priority>", 10+round%2), fmt.Sprint("<Priority>", 11-round%2))
}

// startLoad starts the clients of some services. They run until finish is called.
func (f *testFarm) startLoad(services ...*testService) {
	ctx, stop := context.WithCancel(f.tb.Context())
	f.stopClients = append(f.stopClients, stop)
	for _, s := range services {
		for range s.connections {
			f.clients.Go(func() { s.runClient(ctx) })
		}
	}
}

// runClient sends one request after another, until ctx is done. It connects again only after a failure.
func (s *testService) runClient(ctx context.Context) {
	for ctx.Err() == nil {
		if err := s.useConnection(ctx); err != nil {
			s.failed.Add(1)
			time.Sleep(20 * time.Millisecond)
		}
	}
}

// useConnection sends requests on one connection, until one fails or ctx is done. It does without http.Transport,
// which repeats a failed request in silence, and drops sound connections on a busy machine.
func (s *testService) useConnection(ctx context.Context) error {
	s.dials.Add(1)
	conn, err := net.Dial("tcp", s.address.String())
	if err != nil {
		return err
	}
	defer conn.Close()
	responses := bufio.NewReader(conn)
	for ctx.Err() == nil {
		if err := s.fetch(conn, responses); err != nil {
			return err
		}
		s.served.Add(1)
	}
	return nil
}

// fetch sends one request, and counts the bytes of the response as they arrive.
func (s *testService) fetch(requests io.Writer, responses *bufio.Reader) error {
	if _, err := fmt.Fprintf(requests, "GET /?%d HTTP/1.1\r\nHost: %s\r\n\r\n", s.replySize, s.address); err != nil {
		return err
	}
	response, err := http.ReadResponse(responses, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if _, err := io.Copy(byteCounter{&s.bytes}, response.Body); err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the status is %s", response.Status)
	}
	return nil
}

// byteCounter is an io.Writer that counts bytes and discards them.
type byteCounter struct{ total *atomic.Int64 }

func (c byteCounter) Write(p []byte) (int, error) {
	c.total.Add(int64(len(p)))
	return len(p), nil
}

// reading is the number of bytes that each service's clients had received at an instant.
type reading struct {
	at    time.Time
	bytes [4]int64
}

func (f *testFarm) takeReading() reading {
	r := reading{at: time.Now()}
	for i, s := range f.services {
		r.bytes[i] = s.bytes.Load()
	}
	return r
}

const readingsPerSecond = 10

// readingsDuring runs a function, and returns the readings taken meanwhile.
func (f *testFarm) readingsDuring(run func()) []reading {
	var readings []reading
	var reader sync.WaitGroup
	ctx, stop := context.WithCancel(f.tb.Context())
	defer stop() // in case run ends the test
	reader.Go(func() {
		ticks := time.Tick(time.Second / readingsPerSecond)
		for {
			select {
			case <-ticks:
				readings = append(readings, f.takeReading())
			case <-ctx.Done():
				return
			}
		}
	})
	run()
	stop()
	reader.Wait()
	return readings
}

// ratesBetween returns each service's bandwidth between two readings, and their sum, in the farm's units.
func (f *testFarm) ratesBetween(from, to reading) (rates [4]float64, total float64) {
	seconds := to.at.Sub(from.at).Seconds()
	for i := range rates {
		rates[i] = float64(to.bytes[i]-from.bytes[i]) / seconds / float64(f.unit)
		total += rates[i]
	}
	return rates, total
}

// peakUtilisation returns the largest share of the farm's bandwidth that was used in any 5 seconds.
func (f *testFarm) peakUtilisation(readings []reading) float64 {
	peak := 0.0
	window := min(5*readingsPerSecond, len(readings)-1)
	for i := range len(readings) - window {
		_, total := f.ratesBetween(readings[i], readings[i+window])
		peak = max(peak, total/farmUnits)
	}
	return peak
}

// servedInLedger returns the number of requests that a manager's ledger shows as served, for each service.
func (f *testFarm) servedInLedger(manager *testProcess) [4]int64 {
	today := calendar.Today(time.Now())
	s, err := statement.Of(statement.Request{
		State: manager.state,
		First: today.Add(0, -1),
		Last:  today.Add(0, 1),
		Now:   time.Now().Add(time.Second),
	})
	testkit.Check(f.tb, err)
	var served [4]int64
	for i, account := range s.Accounts {
		served[i] = account.Usage[0].Served
	}
	return served
}

// minimumServed returns the fewest served requests that a ledger may show for each service, given what
// the clients have counted so far.
func (f *testFarm) minimumServed() [4]int64 {
	var minimum [4]int64
	for i, s := range f.services {
		minimum[i] = s.served.Load() - s.tolerance
	}
	return minimum
}

// waitForLedger waits until a manager's ledger shows at least some number of served requests for each service.
func (f *testFarm) waitForLedger(manager *testProcess, what string, minimum [4]int64) {
	testkit.Eventually(f.tb, what, func() bool {
		for i, served := range f.servedInLedger(manager) {
			if served < minimum[i] {
				return false
			}
		}
		return true
	})
}

// waitForLedgerToAdvance waits until a manager's ledger shows more than the clients have counted so far,
// which proves that both traffic and its records are flowing.
func (f *testFarm) waitForLedgerToAdvance(manager *testProcess) {
	minimum := f.minimumServed()
	for i := range minimum {
		minimum[i]++
	}
	f.waitForLedger(manager, "the ledger caught up", minimum)
}

// finish stops the load and the processes, and checks some managers' ledgers against the clients' counts.
func (f *testFarm) finish(managers ...*testProcess) {
	for _, stop := range f.stopClients {
		stop()
	}
	f.clients.Wait()
	for _, manager := range managers {
		f.waitForLedger(manager, "the ledger had what the clients counted", f.minimumServed())
	}
	for _, p := range slices.Backward(f.processes) {
		if p.running() {
			p.stop()
		}
	}
	for _, manager := range managers {
		for i, served := range f.servedInLedger(manager) {
			s := f.services[i]
			overcounted := served > s.served.Load()+s.tolerance
			lostRequests := s.tolerance == 0 && s.failed.Load() > 0
			if overcounted || lostRequests {
				f.tb.Errorf("service %d: the ledger has %d requests; its clients had %d served and %d failed",
					i, served, s.served.Load(), s.failed.Load())
			}
		}
	}
}
