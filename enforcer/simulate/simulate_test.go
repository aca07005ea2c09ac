package simulate

import (
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
)

var (
	web       = config.ServiceID{Contract: "C", Service: "web"}
	monday    = time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)
	oneSecond = []ServiceTime{{Mean: time.Second, Weight: 1}}
)

// site is a contract with the service web, on a farm with one pool.
type site struct {
	// pool is the rest of the Pool element after its name: attributes, the closing bracket, and servers.
	pool string
	// terms follows the service's Initial level, which promises nothing.
	terms string
	// otherServices follows the service.
	otherServices  string
	twoDispatchers bool
}

func (s site) deploy(t *testing.T) *config.Deployment {
	t.Helper()
	onSecond := ""
	if s.twoDispatchers {
		onSecond = "<SLA>c.xml</SLA>"
	}
	loaded, err := model.LoadSite(testkit.Folder(t, map[string]string{
		"c.xml": `{contract C}<HTTPService Name="web">{at 127.0.0.1 80}<Event Value="Initial"><ResourceList/></Event>` +
			s.terms + `</HTTPService>` + s.otherServices + `{end}`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>a</NdAddr><SLA>c.xml</SLA></ND>
			<ND><NdAddr>b</NdAddr>` + onSecond + `</ND></Communications></DOC>`,
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1</AggregateBandwidth><NetworkDispatchers>
			<ND><NdAddr>a</NdAddr></ND><ND><NdAddr>b</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="p" ` + s.pool + `</Pool></Pools></DOC>`,
	}))
	testkit.Check(t, err)
	if loaded.Faults != nil {
		t.Fatal(loaded.Faults)
	}
	return codegen.Plan(loaded, monday)
}

// run returns what becomes of one load on web, over four runs.
func (s site) run(t *testing.T, duration time.Duration, load Load, failures ...Failure) Service {
	t.Helper()
	load.Service = web
	w := Workload{Start: monday, Duration: duration, Runs: 4, Seed: 1, Loads: []Load{load}, Failures: failures}
	return Run(s.deploy(t), w, nil).Services[0]
}

func arrivals(rate float64, times ...ServiceTime) Load {
	return Load{Arrivals: []Step{{Rate: rate}}, ServiceTimes: times}
}

// wantNear checks an estimate to within a fraction of the expected value.
func wantNear(t *testing.T, what string, got Estimate, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Mean-want) <= tolerance*want) {
		t.Errorf("%s is %.4f ± %.4f, want %.4f", what, got.Mean, got.Margin, want)
	}
}

func TestExactResultsOfQueueingTheory(t *testing.T) {
	const long = 12 * time.Hour
	oneServer := func(attributes string, slots int) site {
		const pool = `%s QueueTimeout="1 h"><Server Address="s" Concurrency="%d"/>`
		return site{pool: fmt.Sprintf(pool, attributes, slots)}
	}

	got := oneServer("", 1).run(t, long, arrivals(0.5, oneSecond...))
	wantNear(t, "M/M/1's mean", got.MeanResponse, 2, 0.03)
	wantNear(t, "M/M/1's 95th percentile", got.Response95, 2*math.Log(20), 0.04)

	// Erlang's C is 4/9 for a load of 2 on 3 slots.
	got = oneServer("", 3).run(t, long, arrivals(2, oneSecond...))
	wantNear(t, "M/M/3's mean", got.MeanResponse, 1+4.0/9, 0.02)

	// The Pollaczek-Khinchine formula, with a second moment of 7.12. Under processor sharing only the mean matters.
	mixed := arrivals(0.3,
		ServiceTime{Mean: 200 * time.Millisecond, Weight: 80}, ServiceTime{Mean: 4200 * time.Millisecond, Weight: 20})
	got = oneServer("", 1).run(t, 2*long, mixed)
	wantNear(t, "M/H2/1's mean", got.MeanResponse, 1+0.3*7.12/2/0.7, 0.06)
	got = oneServer(`Discipline="processor-sharing"`, 999).run(t, 2*long, mixed)
	wantNear(t, "M/H2/1-PS's mean", got.MeanResponse, 1/0.7, 0.05)

	// With room for 1 + 2 requests at a load of 1, the four states are equally likely.
	got = oneServer(`QueueLength="2"`, 1).run(t, long, arrivals(1, oneSecond...))
	wantNear(t, "M/M/1/3's loss", got.Refused, 0.25, 0.03)

	// Three clients on one slot leave it idle for 1/(1 + 3 + 6 + 6) of the time.
	got = oneServer("", 1).run(t, long, Load{Users: []Step{{Count: 3, Think: time.Second}}, ServiceTimes: oneSecond})
	wantNear(t, "a closed loop's rate", got.Served, 15.0/16, 0.01)
}

const fastPool = `Throughput="1000"><Server Address="s" Concurrency="10"/>`

func TestStepsRepeatAndLevelsFollowTheCalendar(t *testing.T) {
	s := site{pool: fastPool, twoDispatchers: true, terms: `<Event Value="Early"><When From="00:00" To="00:05"/>
		<ResourceList><MaximumThroughput>5</MaximumThroughput></ResourceList></Event>`}
	got := s.run(t, 10*time.Minute, Load{Arrivals: []Step{{Rate: 40, For: time.Minute}, {For: time.Minute}}})
	// Three of the five busy minutes are capped.
	wantNear(t, "the rate served", got.Served, (3*5+2*40)/10.0, 0.02)
	wantNear(t, "the rate capped", got.Capped, 3*35/10.0, 0.02)
}

func TestAServerThatGoesDownCostsItsCapacityAndNoRequest(t *testing.T) {
	s := site{pool: `Throughput="80"><Server Address="a" Concurrency="4"/><Server Address="b" Concurrency="4"/>`}
	load := Load{Users: []Step{{Count: 50, Think: time.Millisecond}}}
	got := s.run(t, 10*time.Minute, load, Failure{Server: "a", Kind: Down, At: time.Minute, For: 5 * time.Minute})
	wantNear(t, "the rate", got.Served, (80+40)/2, 0.02)
	if got.Failed.Mean > 0 {
		t.Errorf("%v fail", got.Failed)
	}
	// A server that answers with errors is found within two cycles, and after that only probed.
	got = s.run(t, 10*time.Minute, load, Failure{Server: "a", Kind: Failing, At: time.Minute})
	if got.Failed.Mean == 0 || got.Failed.Mean*600 > 40*10+108 {
		t.Errorf("%v fail", got.Failed)
	}
}

// Each server serves 50 a second, so 60 a second need the standby. Round robin gives each server Erlang-2 arrivals,
// and by the GI/M/1 formula a mean of 39.7 ms.
func TestAnOverloadedSharingPoolKeepsItsStandbyInUse(t *testing.T) {
	d := site{pool: `Throughput="100" Discipline="processor-sharing">
		<Server Address="a" Concurrency="500"/><Server Address="b" Concurrency="500" Standby="yes"/>`}.deploy(t)
	load := arrivals(60)
	load.Service = web
	w := Workload{Start: monday, WarmUp: time.Minute, Duration: 20 * time.Minute, Runs: 2, Loads: []Load{load}}
	wantNear(t, "the mean response", Run(d, w, nil).Services[0].MeanResponse, 0.0397, 0.05)
}

const (
	fourSlots    = `Throughput="40"><Server Address="127.0.0.1:9000" Concurrency="4"/>`
	sessionTerms = `<Sessions Requests="20" Rate="2" Wait="1" Charge="10" Penalty="10"/>`
)

// The pool can serve two sessions a second, which are worth 20.
func TestLendingEarnsNearlyAllThatAnOverloadedPoolCan(t *testing.T) {
	got := site{pool: fourSlots, terms: sessionTerms}.run(t, 20*time.Minute, Load{Sessions: []Step{{Rate: 3}}})
	wantNear(t, "the revenue", got.Net, 20, 0.1)
}

// The guarantee takes 1.8 slots, and all the sessions together only one.
func TestSessionsHaveWhatAGuaranteeLeaves(t *testing.T) {
	s := site{pool: fourSlots, terms: sessionTerms, otherServices: `<HTTPService Name="other">{at 127.0.0.1 81}
		<Event Value="Initial"><ResourceList>{throughput 20}</ResourceList></Event></HTTPService>`}
	got := Run(s.deploy(t), Workload{Start: monday, Duration: 20 * time.Minute, Runs: 4, Seed: 1, Loads: []Load{
		{Service: web, Sessions: []Step{{Rate: 0.5}}},
		{Service: config.ServiceID{Contract: "C", Service: "other"}, Arrivals: []Step{{Rate: 18}}},
	}}, nil)
	wantNear(t, "the revenue", got.Revenue, 5, 0.1)
}

// A session lasts 19 gaps of 0.5 s and one request of 0.1 s. At 0.5 a second that is 4.8 erlangs on two lines, of
// which Erlang's B refuses 11.52/17.32.
func TestTheSessionLimitRefusesAndDoesNotCap(t *testing.T) {
	s := site{pool: `SessionLimit="2" SessionPolicy="admit-all" ` + fourSlots, terms: sessionTerms}
	got := s.run(t, 2*time.Hour, Load{Sessions: []Step{{Rate: 0.5}}})
	wantNear(t, "the rate refused", got.Refused, 0.5*11.52/17.32, 0.05)
	if got.Capped.Mean != 0 {
		t.Errorf("%v are capped", got.Capped)
	}
}

func TestTheSeedDecidesEverything(t *testing.T) {
	d := site{
		pool:           `Throughput="20"><Server Address="a" Concurrency="3"/><Server Address="b"/>`,
		terms:          `<Sessions Requests="5" Rate="2" Wait="0.1" Charge="1" Penalty="1"/>`,
		twoDispatchers: true,
	}.deploy(t)
	withSeed := func(seed uint64) *Result {
		loads := []Load{{Service: web, Sessions: []Step{{Rate: 5}}}}
		return Run(d, Workload{Start: monday, Duration: 5 * time.Minute, Runs: 3, Seed: seed, Loads: loads}, nil)
	}
	first := withSeed(7)
	if diff := cmp.Diff(first, withSeed(7)); diff != "" || first.Revenue == withSeed(8).Revenue {
		t.Errorf("one seed differs from itself, or two do not:\n%s", diff)
	}
}

// Student's t is 3.182 for three degrees of freedom.
func TestAnEstimateHasStudentsInterval(t *testing.T) {
	e := estimate([]float64{1, 2, math.NaN(), 3, 6}, func(v float64) float64 { return v })
	if e.Mean != 3 || math.Abs(e.Margin-3.182*math.Sqrt(14.0/3/4)) > 1e-3 {
		t.Error(e)
	}
}

func TestTheSimulatorLinksNeitherNATSNorSQLite(t *testing.T) {
	dependencies, err := exec.Command("go", "list", "-deps", ".").Output()
	testkit.Check(t, err)
	for path := range strings.Lines(string(dependencies)) {
		if strings.Contains(path, "nats-io") || strings.Contains(path, "sqlite") {
			t.Errorf("the simulator imports %s", path)
		}
	}
}
