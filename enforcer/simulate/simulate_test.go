package simulate

import (
	"math"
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
	web    = config.ServiceID{Contract: "C", Service: "web"}
	monday = time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)
	second = []ServiceTime{{time.Second, 1}}
)

// deploy has a service, with some levels, on a pool, and on one or two dispatchers.
func deploy(t *testing.T, pool, levels string, shared bool, others ...string) *config.Deployment {
	site, err := model.LoadSite(testkit.Folder(t, map[string]string{
		"c.xml": `{contract C}<HTTPService Name="web">{at 127.0.0.1 80}<Event Value="Initial"><ResourceList/></Event>` + levels + `</HTTPService>` + strings.Join(others, "") + `{end}`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>a</NdAddr><SLA>c.xml</SLA></ND><ND><NdAddr>b</NdAddr>` +
			map[bool]string{true: "<SLA>c.xml</SLA>"}[shared] + `</ND></Communications></DOC>`,
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1</AggregateBandwidth><NetworkDispatchers><ND><NdAddr>a</NdAddr></ND><ND><NdAddr>b</NdAddr></ND>
			</NetworkDispatchers></Communications><Pools><Pool Name="p" ` + pool + `</Pool></Pools></DOC>`,
	}))
	testkit.Check(t, err)
	if site.Faults != nil {
		t.Fatal(site.Faults)
	}
	return codegen.Plan(site, monday)
}

func run(d *config.Deployment, duration time.Duration, load Load, failures ...Failure) Service {
	load.Service = web
	return Run(d, Workload{Start: monday, Duration: duration, Runs: 4, Seed: 1, Loads: []Load{load}, Failures: failures}, nil).Services[0]
}

func near(t *testing.T, what string, got Estimate, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Mean-want) <= tolerance*want) {
		t.Errorf("%s is %.4f ± %.4f, want %.4f", what, got.Mean, got.Margin, want)
	}
}

func TestExactResultsOfQueueingTheory(t *testing.T) {
	const long = 12 * time.Hour
	slots := func(n string) string { return `QueueTimeout="1 h"><Server Address="s" Concurrency="` + n + `"/>` }
	at := func(rate float64, times []ServiceTime) Load {
		return Load{Arrivals: []Step{{Rate: rate}}, ServiceTimes: times}
	}

	one := run(deploy(t, slots("1"), "", false), long, at(0.5, second))
	near(t, "M/M/1's mean", one.MeanResponse, 2, 0.03)
	near(t, "M/M/1's 95th percentile", one.Response95, 2*math.Log(20), 0.04)
	// Erlang's C is 4/9 for a load of 2 on 3.
	near(t, "M/M/3's mean", run(deploy(t, slots("3"), "", false), long, at(2, second)).MeanResponse, 1+4.0/9, 0.02)
	// By Pollaczek and Khinchine, with a second moment of 7.12. Sharing makes that no matter.
	mixed := []ServiceTime{{200 * time.Millisecond, 80}, {4200 * time.Millisecond, 20}}
	near(t, "M/H2/1's mean", run(deploy(t, slots("1"), "", false), 2*long, at(0.3, mixed)).MeanResponse, 1+0.3*7.12/2/0.7, 0.06)
	near(t, "that with sharing", run(deploy(t, `Discipline="processor-sharing" `+slots("999"), "", false), 2*long, at(0.3, mixed)).MeanResponse, 1/0.7, 0.05)
	// With room for 1 + 2 at a load of 1, each of the four states is as likely.
	near(t, "M/M/1/3's loss", run(deploy(t, `QueueLength="2" `+slots("1"), "", false), long, at(1, second)).Refused, 0.25, 0.03)
	// Three users on one slot leave it idle for 1/(1 + 3 + 6 + 6) of the time.
	closed := Load{Users: []Step{{Count: 3, Think: time.Second}}, ServiceTimes: second}
	near(t, "a closed loop's rate", run(deploy(t, slots("1"), "", false), long, closed).Served, 15.0/16, 0.01)
}

func TestStepsRepeatAndLevelsFollowTheCalendar(t *testing.T) {
	d := deploy(t, `Throughput="1000"><Server Address="s" Concurrency="10"/>`,
		`<Event Value="Early"><When From="00:00" To="00:05"/><ResourceList><MaximumThroughput>5</MaximumThroughput></ResourceList></Event>`, true)
	s := run(d, 10*time.Minute, Load{Arrivals: []Step{{Rate: 40, For: time.Minute}, {For: time.Minute}}})
	// Of five busy minutes, three are capped.
	near(t, "the rate served", s.Served, (3*5+2*40)/10.0, 0.02)
	near(t, "the rate capped", s.Capped, 3*35/10.0, 0.02)
}

func TestAServerThatGoesDownCostsItsCapacityAndNoRequest(t *testing.T) {
	d := deploy(t, `Throughput="80"><Server Address="a" Concurrency="4"/><Server Address="b" Concurrency="4"/>`, "", false)
	users := Load{Users: []Step{{Count: 50, Think: time.Millisecond}}}
	s := run(d, 10*time.Minute, users, Failure{"a", Down, time.Minute, 5 * time.Minute})
	near(t, "the rate", s.Served, (80+40)/2, 0.02)
	if s.Failed.Mean > 0 {
		t.Errorf("%v fail", s.Failed)
	}
	// One that answers with errors is found within two cycles, and then only probed.
	if s := run(d, 10*time.Minute, users, Failure{"a", Failing, time.Minute, 0}); s.Failed.Mean == 0 || s.Failed.Mean*600 > 40*10+108 {
		t.Errorf("%v fail", s.Failed)
	}
}

const (
	fourSlots = `Throughput="40"><Server Address="127.0.0.1:9000" Concurrency="4"/>`
	sessions  = `<Sessions Requests="20" Rate="2" Wait="1" Charge="10" Penalty="10"/>`
)

// The pool can serve two sessions a second, which are worth 20.
func TestLendingEarnsNearlyAllThatAnOverloadedPoolCan(t *testing.T) {
	got := run(deploy(t, fourSlots, sessions, false), 20*time.Minute, Load{Sessions: []Step{{Rate: 3}}})
	near(t, "the revenue", got.Net, 20, 0.1)
}

// The guarantee takes 1.8 slots, and all the sessions only one.
func TestSessionsHaveWhatAGuaranteeLeaves(t *testing.T) {
	d := deploy(t, fourSlots, sessions, false, `<HTTPService Name="other">{at 127.0.0.1 81}<Event Value="Initial"><ResourceList>{throughput 20}</ResourceList></Event></HTTPService>`)
	got := Run(d, Workload{Start: monday, Duration: 20 * time.Minute, Runs: 4, Seed: 1, Loads: []Load{
		{Service: web, Sessions: []Step{{Rate: 0.5}}}, {Service: config.ServiceID{Contract: "C", Service: "other"}, Arrivals: []Step{{Rate: 18}}},
	}}, nil)
	near(t, "the revenue", got.Revenue, 5, 0.1)
}

func TestTheSeedDecidesEverything(t *testing.T) {
	d := deploy(t, `Throughput="20"><Server Address="a" Concurrency="3"/><Server Address="b"/>`,
		`<Sessions Requests="5" Rate="2" Wait="0.1" Charge="1" Penalty="1"/>`, true)
	with := func(seed uint64) *Result {
		return Run(d, Workload{Start: monday, Duration: 5 * time.Minute, Runs: 3, Seed: seed, Loads: []Load{{Service: web, Sessions: []Step{{Rate: 5}}}}}, nil)
	}
	if diff := cmp.Diff(with(7), with(7)); diff != "" || with(7).Revenue == with(8).Revenue {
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
