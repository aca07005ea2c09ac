package simulate

import (
	"slices"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
)

// steadyLog has requests at even gaps, so that a test's counts are exact.
func steadyLog(perSecond int, from, until time.Duration) (log []Entry) {
	gap := time.Second / time.Duration(perSecond)
	for at := from + gap/2; at < until; at += gap {
		log = append(log, Entry{At: at, Method: "GET", Path: "/"})
	}
	return log
}

func promiseOf(t *testing.T, s Service, kind string) Promise {
	t.Helper()
	i := slices.IndexFunc(s.Promises, func(p Promise) bool { return p.Kind == kind })
	if i < 0 {
		t.Fatalf("there is no %s among %+v", kind, s.Promises)
	}
	return s.Promises[i]
}

// wantViolation checks that every run had one violation of a kind by a party, and returns its length.
func wantViolation(t *testing.T, s Service, kind, party string) Estimate {
	t.Helper()
	i := slices.IndexFunc(s.Violations, func(v Violations) bool { return v.Kind == kind && v.Party == party })
	if i < 0 || s.Violations[i].Runs != 1 || s.Violations[i].Count.Mean != 1 {
		t.Fatalf("want one %s violation by the %s in each run, got %+v", kind, party, s.Violations)
	}
	return s.Violations[i].Seconds
}

// The load of 20 a second runs from 100 s to 300 s. Its mean over ten seconds passes 9 at 105 s, so the constraint
// last failed at 104 s and the level starts at 134 s. It last holds at 305 s, and the level ends at 335 s.
func TestAConstraintSwitchesTheLevelAfterItsHoldTime(t *testing.T) {
	for _, twoDispatchers := range []bool{false, true} {
		s := site{pool: fastPool, twoDispatchers: twoDispatchers, terms: `<Event Value="Busy" Hold="30 s">
			<Constraint>throughput > 9</Constraint>
			<ResourceList><MaximumThroughput>5</MaximumThroughput></ResourceList></Event>`}
		got := s.run(t, 400*time.Second, Load{Log: steadyLog(20, 100*time.Second, 300*time.Second)})
		if len(got.Levels) != 2 || got.Levels[1].Name != "Busy" {
			t.Fatalf("the levels are %+v", got.Levels)
		}
		wantNear(t, "the time at Busy", got.Levels[1].Share, 201.0/400, 1e-9)
		wantNear(t, "the rate served", got.Served, (34*20+166*5)/400.0, 0.01)
		wantViolation(t, got, config.MaximumThroughput, "customer")
	}
}

// The server fails 100 requests in five seconds. That is 0.5% of the run's, but 5% of a running interval's. The
// violation starts when more than 20 of 2,000 have failed, at 502 s, and ends when only 20 are left, at 604 s.
func TestAShortFaultIsAViolationThoughTheWholeRunMeetsItsTarget(t *testing.T) {
	s := site{
		pool:  `Throughput="10000000"><Server Address="s" Concurrency="10"/>`,
		terms: `<Class Name="all" RunningInterval="100 s"><Reliability>99%</Reliability></Class>`,
	}
	fault := Failure{Server: "s", Kind: Failing, At: 500 * time.Second, For: 5 * time.Second}
	got := s.run(t, 1000*time.Second, Load{Log: steadyLog(20, 0, 1000*time.Second)}, fault)
	promise := promiseOf(t, got, config.Reliability)
	wantNear(t, "the reliability", promise.Achieved, 0.995, 1e-9)
	if promise.Kept != 0 {
		t.Errorf("the promise is kept in %v of the runs", promise.Kept)
	}
	wantNear(t, "the violation's length", wantViolation(t, got, config.Reliability, "provider"), 102, 1e-9)
}

func TestAnOutageIsAViolationOnlyPastItsLimit(t *testing.T) {
	s := site{pool: fastPool, terms: `<Class Name="all"><LongestOutage>30 s</LongestOutage></Class>`}
	load := Load{Log: steadyLog(20, 0, 300*time.Second)}

	short := s.run(t, 300*time.Second, load, Failure{Server: "s", Kind: Down, At: time.Minute, For: 20 * time.Second})
	if promiseOf(t, short, config.Outage).Kept != 1 || len(short.Violations) > 0 {
		t.Errorf("an outage of 20 s gives %+v", short.Violations)
	}
	long := s.run(t, 300*time.Second, load, Failure{Server: "s", Kind: Down, At: time.Minute, For: 100 * time.Second})
	wantNear(t, "the longest outage", promiseOf(t, long, config.Outage).Achieved, 100, 1e-9)
	wantNear(t, "the violation's length", wantViolation(t, long, config.Outage, "provider"), 100, 1e-9)
}

// The pool serves 40 a second and the guarantee is 20, but the customer sends 200.
func TestLoadPastTheGuaranteeMakesAViolationTheCustomers(t *testing.T) {
	s := site{pool: fourSlots, terms: `<Event Value="Always"><When Days="Mon-Sun"/>
		<ResourceList>{throughput 20}</ResourceList></Event>
		<Class Name="all" RunningInterval="100 s"><Reliability>99%</Reliability></Class>`}
	got := s.run(t, 5*time.Minute, arrivals(200))
	wantViolation(t, got, config.Reliability, "customer")
	if len(got.Violations) != 1 {
		t.Errorf("the violations are %+v", got.Violations)
	}
}

func TestAViolationThatEndsInTheWarmUpIsLeftOut(t *testing.T) {
	s := site{pool: fastPool, terms: `<Class Name="all" RunningInterval="20 s"><Reliability>99%</Reliability></Class>`}
	load := arrivals(20)
	load.Service = web
	got := Run(s.deploy(t), Workload{
		Start: monday, WarmUp: time.Minute, Duration: time.Minute, Runs: 2, Loads: []Load{load},
		Failures: []Failure{{Server: "s", Kind: Failing, At: 10 * time.Second, For: 5 * time.Second}},
	}, nil).Services[0]
	if promiseOf(t, got, config.Reliability).Kept != 1 || len(got.Violations) > 0 {
		t.Errorf("the violations are %+v", got.Violations)
	}
}
