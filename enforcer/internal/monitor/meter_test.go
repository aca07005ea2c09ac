package monitor

import (
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

const second = config.Duration(time.Second)

func TestASampleIsWhatWasDeliveredOfWhatWasOwed(t *testing.T) {
	for name, c := range map[string]struct {
		sent            int64
		throttled       bool
		served, refused int
		score           float64
	}{
		"idle":                             {score: 1},
		"low demand":                       {sent: 10, served: 1, score: 1},
		"below the guarantee":              {sent: 400, throttled: true, served: 4, refused: 50, score: 0.4},
		"below a low demand":               {sent: 500, throttled: true, served: 2, refused: 2, score: 0.5},
		"refused only above the guarantee": {sent: 3000, throttled: true, served: 30, refused: 50, score: 1},
	} {
		level := config.AdmittedLevel{BandwidthSample: second, ThroughputSample: second}
		m := New(&config.AdmittedService{})
		m.SetLevel(level)
		for outcome, count := range map[Outcome]int{Served: c.served, Refused: c.refused, Capped: 7, Abandoned: 7} {
			for range count {
				m.AddRequest(Request{Outcome: outcome})
			}
		}
		m.AddPeriod(Period{
			Length:     time.Second,
			Sent:       c.sent,
			Throttled:  c.throttled,
			Bandwidth:  1000,
			Throughput: 10 * quantity.RequestPerSecond,
		})
		for objective, tally := range m.tallies {
			if *tally != (Tally{Good: c.score, Events: 1}) || len(m.tallies) != 2 {
				t.Errorf("%s: %s is %v, want %v of 1", name, objective.Kind, *tally, c.score)
			}
		}
	}
}

func TestAResponseIncludesItsWaitAndAServiceTimeDoesNot(t *testing.T) {
	class := config.Class{Response: config.Response{Within: second, Percentile: quantity.One / 2}}
	m := New(&config.AdmittedService{Classes: []config.Class{class}})
	m.SetLevel(config.AdmittedLevel{MaximumServiceTime: second})
	for _, r := range []Request{
		{Service: time.Second}, {Wait: time.Second, Service: 1}, {Service: 2 * time.Second},
		{Outcome: Refused}, {Outcome: Capped}, {Outcome: Abandoned, Wait: 1}, {Outcome: Abandoned, Wait: time.Minute},
	} {
		m.AddRequest(r)
	}
	response := *m.tallies[config.Objective{Kind: config.ResponseObjective}]
	service := *m.tallies[config.Objective{Kind: config.ServiceTime}]
	if response != (Tally{Good: 1, Events: 5}) || service != (Tally{Good: 2, Events: 3}) {
		t.Errorf("responses are %v, and service times %v", response, service)
	}
}

func TestAddRequestDoesNotAllocate(t *testing.T) {
	level := config.AdmittedLevel{MaximumServiceTime: second, Surge: config.Surge{Within: second}}
	class := config.Class{Name: "all", Reliability: quantity.One}
	m := New(&config.AdmittedService{Levels: []config.AdmittedLevel{level}, Classes: []config.Class{class}})
	m.SetLevel(level)
	if allocations := testing.AllocsPerRun(100, func() { m.AddRequest(Request{}) }); allocations > 0 {
		t.Errorf("a request takes %v allocations", allocations)
	}
}

func TestABacklogAndAbandonedWaitsCountAsDemand(t *testing.T) {
	m := New(&config.AdmittedService{})
	m.SetLevel(config.AdmittedLevel{ThroughputSample: second})
	for _, r := range []Request{{}, {Outcome: Failed, Answered: true}, {Outcome: Failed}, {Outcome: Abandoned, Wait: time.Minute}} {
		m.AddRequest(r)
	}
	m.SetOverdue(4)
	m.AddPeriod(Period{Length: time.Second, Throughput: 10 * quantity.RequestPerSecond})
	if *m.throughput.tally != (Tally{Good: 2.0 / 8, Events: 1}) {
		t.Errorf("the sample is %v", *m.throughput.tally)
	}
}

func TestSessionsAreChargedAndPenalisedExactly(t *testing.T) {
	for proportional, want := range map[bool]string{false: "0.6", true: "0.825"} {
		terms := config.Sessions{
			Requests:     1,
			Wait:         second,
			Charge:       quantity.One / 10,
			Penalty:      quantity.One * 3 / 10,
			Proportional: proportional,
		}
		m := New(&config.AdmittedService{Sessions: terms})
		for _, wait := range []time.Duration{1000, 1250, 3500} {
			m.AddSession(wait * time.Millisecond)
		}
		money := new(m.Counts()).Money(m.service)
		if money[config.SessionCharges].String() != "0.3" || money[config.SessionPenalties].Neg().String() != want {
			t.Errorf("the money is %v, want a penalty of %s", money, want)
		}
	}
}

// In a 2 s interval, the normal rate is 20 requests and the limit is 30. Two dispatchers share one account.
func TestSurgeTermsAreSettledEachInterval(t *testing.T) {
	level := config.AdmittedLevel{Surge: config.Surge{
		Normal:     10 * quantity.RequestPerSecond,
		Limit:      15 * quantity.RequestPerSecond,
		Within:     second,
		Percentile: quantity.One * 9 / 10,
		Penalty:    2 * quantity.One,
		Reward:     quantity.One / 2,
		Interval:   2 * second,
	}}
	service := &config.AdmittedService{Levels: []config.AdmittedLevel{level}}
	meters := []*Meter{New(service), New(service)}
	meters[1].AccountTo(meters[0])
	meters[0].SetLevel(level)
	// The first interval earns 10 rewards. In the second, only 10 × 1.1 requests count as served, which is 9 short.
	for _, interval := range []map[Request]int{{{}: 40}, {{}: 10, {Wait: time.Minute}: 10, {Outcome: Refused}: 10}, {{}: 3, {Outcome: Capped}: 50}} {
		for r, count := range interval {
			for i := range count {
				meters[i%2].AddRequest(r)
			}
		}
		meters[0].AddPeriod(Period{Length: time.Second})
		meters[0].AddPeriod(Period{Length: time.Second})
	}
	money := new(meters[0].Counts()).Money(service)
	if money[config.SurgeRewards].String() != "5" || money[config.SurgePenalties].String() != "-18" {
		t.Errorf("the money is %v", money)
	}
}

func TestASampleThatIsCutShortCountsForItsPart(t *testing.T) {
	m := New(&config.AdmittedService{})
	m.SetLevel(config.AdmittedLevel{ThroughputSample: 4 * second})
	tally := m.throughput.tally
	m.AddRequest(Request{})
	m.AddRequest(Request{Outcome: Refused})
	m.AddPeriod(Period{Length: time.Second, Throughput: 10 * quantity.RequestPerSecond})
	m.SetLevel(config.AdmittedLevel{})
	if *tally != (Tally{Good: 0.125, Events: 0.25}) {
		t.Errorf("half of a quarter is %v", *tally)
	}
}

func TestErrorsAreTheRequestsThatTheProviderFailed(t *testing.T) {
	for name, c := range map[string]struct {
		request Request
		errors  int64
	}{
		"served":                        {request: Request{Outcome: Served, Service: time.Minute}},
		"a server's error":              {request: Request{Outcome: Failed, Answered: true}, errors: 1},
		"no response":                   {request: Request{Outcome: Failed}, errors: 1},
		"no capacity":                   {request: Request{Outcome: Refused}, errors: 1},
		"refused above the normal rate": {request: Request{Outcome: Refused, AboveNormal: true}},
		"past the contract's maximum":   {request: Request{Outcome: Capped}},
		"a client that left at once":    {request: Request{Outcome: Abandoned, Service: time.Second}},
		"a client that timed out":       {request: Request{Outcome: Abandoned, Service: 30 * time.Second}, errors: 1},
	} {
		reader := Reader{Meter: New(&config.AdmittedService{})}
		reader.Meter.AddRequest(c.request)
		if usage := reader.Read(0).Usage; usage.Errors != c.errors || usage.Offered != 1 {
			t.Errorf("%s: %d of %d are errors, want %d of 1", name, usage.Errors, usage.Offered, c.errors)
		}
	}
}
