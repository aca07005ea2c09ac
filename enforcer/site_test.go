package enforcer_test

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
)

// These tests go from documents through generated files to real sockets on
// loopback. None depends on how fast the machine is; rates are tested on a
// virtual clock, and measured in the benchmarks.

// site describes a farm of 10 MB/s with two dispatchers and one pool.
type site struct {
	servers   []string
	contracts []contract
	// pool is a whole Pool element, for use instead of servers.
	pool string
	// network has extra children for the farm's Communications element.
	network string
	// bandwidth replaces the farm's 10 MB/s.
	bandwidth string
	// farm has extra children for the farm's root element.
	farm string
}

// contract describes a contract with one service. The contracts are named c0, c1 and so on, and each service s.
type contract struct {
	kind      string // HTTPService if empty
	listen    netip.AddrPort
	priority  int
	dates     string // "START END"
	extra     string // more children of the service
	resources string
	classes   string // the service's children that follow its levels
	price     string
	// monthFromStartDay replaces calendar months as the billing months.
	monthFromStartDay bool
	on                []int // the dispatchers, 0 if empty
}

func (s site) generate(tb testing.TB) *config.Deployment {
	tb.Helper()
	deployment, err := config.Load(s.generateFor(tb, codegen.Enforcer))
	testkit.Check(tb, err)
	return deployment
}

// generateFor generates a target's files, and returns their folder.
func (s site) generateFor(tb testing.TB, target string) string {
	tb.Helper()
	documents := map[string]string{}
	var placed [2]string
	for i, c := range s.contracts {
		name := fmt.Sprintf("c%d", i)
		documents[name+".xml"] = fmt.Sprintf(
			`{contract %s %s}<%s Name="s">{at %s %d %d}%s`+
				`<Event Value="Initial"><ResourceList>%s</ResourceList></Event>%s</%[3]s>`+
				`</ServicesSection>%[10]s</ESLA>`,
			name, c.dates, cmp.Or(c.kind, "HTTPService"), c.listen.Addr(), c.listen.Port(), c.priority,
			c.extra, c.resources, c.classes, c.price)
		if c.monthFromStartDay {
			const duration = `<Duration BillingMonth="from-start-day">`
			documents[name+".xml"] = strings.Replace(testkit.Expand(documents[name+".xml"]), "<Duration>", duration, 1)
		}
		if c.on == nil {
			c.on = []int{0}
		}
		for _, d := range c.on {
			placed[d] += "<SLA>" + name + ".xml</SLA>"
		}
	}
	if s.servers != nil {
		s.pool = `<Pool Name="p"><Server Address="` + strings.Join(s.servers, `"/><Server Address="`) + `"/></Pool>`
	}
	documents["farm.xml"] = `<DOC><Communications>
		<AggregateBandwidth>` + cmp.Or(s.bandwidth, "10 MB/s") + `</AggregateBandwidth>
		<GlobalPolling>1 h</GlobalPolling><RetryAfter>7</RetryAfter>` + s.network + `<NetworkDispatchers>
		<ND><NdAddr>127.0.2.1</NdAddr><NdPoll>1 h</NdPoll></ND><ND><NdAddr>127.0.2.2</NdAddr><NdPoll>1 h</NdPoll></ND>
		</NetworkDispatchers></Communications><Pools>` + s.pool + `</Pools>` + s.farm + `</DOC>`
	documents["layout.xml"] = `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>` + placed[0] +
		`</ND><ND><NdAddr>127.0.2.2</NdAddr>` + placed[1] + `</ND></Communications></DOC>`
	return generateFrom(tb, testkit.Folder(tb, documents), target)
}

func generateFrom(tb testing.TB, folder, target string) string {
	tb.Helper()
	out := tb.TempDir()
	outcome, err := codegen.Generate(codegen.Request{Site: folder, At: time.Now(), Out: out, Targets: []string{target}})
	testkit.Check(tb, err)
	if outcome.Refused {
		tb.Fatalf("the site is not valid: %+v", outcome.Report.Findings)
	}
	return out
}

func (s site) run(tb testing.TB) *process {
	tb.Helper()
	return start(tb, s.generate(tb))
}

func start(tb testing.TB, deployment *config.Deployment) *process {
	tb.Helper()
	r := &process{state: tb.TempDir()}
	log := slog.New(slog.NewTextHandler(r, nil))
	e, err := enforcer.Start(enforcer.Options{Load: staticLoader(deployment), State: r.state, Log: log})
	testkit.Check(tb, err)
	r.console = e.Console()
	r.stop = func(ctx context.Context) bool {
		drained, err := e.Stop(ctx)
		if err != nil {
			tb.Error(err)
		}
		return drained
	}
	tb.Cleanup(func() { r.stop(tb.Context()) }) // The context has ended by then, so this does not wait for connections.
	return r
}

func staticLoader(deployment *config.Deployment) func() (*config.Deployment, error) {
	return func() (*config.Deployment, error) { return deployment, nil }
}

// runOne runs one contract on a free address, in front of one server.
func runOne(tb testing.TB, server string, c contract) (string, *process) {
	tb.Helper()
	c.listen = testkit.FreeAddress(tb)
	return c.listen.String(), site{servers: []string{server}, contracts: []contract{c}}.run(tb)
}

var eventually = testkit.Eventually
