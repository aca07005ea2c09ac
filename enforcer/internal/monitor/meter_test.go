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
		heldBack        bool
		served, refused int
		score           float64
	}{
		"idle":                 {score: 1},
		"wanting little":       {sent: 10, served: 1, score: 1},
		"short of it":          {sent: 400, heldBack: true, served: 4, refused: 50, score: 0.4},
		"short of less":        {sent: 500, heldBack: true, served: 2, refused: 2, score: 0.5},
		"refused only past it": {sent: 3000, heldBack: true, served: 30, refused: 50, score: 1},
	} {
		level := config.AdmittedLevel{BandwidthSample: second, ThroughputSample: second}
		m := New(&config.AdmittedService{})
		m.SetLevel(level)
		for fate, count := range map[Outcome]int{Served: c.served, Refused: c.refused, Capped: 7, Abandoned: 7} {
			for range count {
				m.AddRequest(Request{Outcome: fate})
			}
		}
		m.AddPeriod(Period{Length: time.Second, Sent: c.sent, Throttled: c.heldBack, Bandwidth: 1000, Throughput: 10 * quantity.RequestPerSecond})
		for objective, tally := range m.tallies {
			if *tally != (Tally{c.score, 1}) || len(m.tallies) != 2 {
				t.Errorf("%s: %s is %v, want %v of 1", name, objective.Kind, *tally, c.score)
			}
		}
	}
}

func TestAResponseIncludesItsWaitAndAServiceTimeDoesNot(t *testing.T) {
	m := New(&config.AdmittedService{Classes: []config.Class{{Response: config.Response{Within: second, Percentile: quantity.One / 2}}}})
	m.SetLevel(config.AdmittedLevel{MaximumServiceTime: second})
	for _, r := range []Request{
		{Service: time.Second}, {Wait: time.Second, Service: 1}, {Service: 2 * time.Second},
		{Outcome: Refused}, {Outcome: Capped}, {Outcome: Abandoned, Wait: 1}, {Outcome: Abandoned, Wait: time.Minute},
	} {
		m.AddRequest(r)
	}
	response := *m.tallies[config.Objective{Kind: config.ResponseObjective}]
	service := *m.tallies[config.Objective{Kind: config.ServiceTime}]
	if response != (Tally{1, 5}) || service != (Tally{2, 3}) {
		t.Errorf("responses are %v, and service times %v", response, service)
	}
}

func TestABacklogAndThoseWhoGaveUpWaitingAreDemand(t *testing.T) {
	m := New(&config.AdmittedService{})
	m.SetLevel(config.AdmittedLevel{ThroughputSample: second})
	for _, r := range []Request{{}, {Outcome: Failed, Answered: true}, {Outcome: Failed}, {Outcome: Abandoned, Wait: time.Minute}} {
		m.AddRequest(r)
	}
	m.SetOverdue(4)
	m.AddPeriod(Period{Length: time.Second, Throughput: 10 * quantity.RequestPerSecond})
	if *m.throughput.tally != (Tally{2.0 / 8, 1}) {
		t.Errorf("the sample is %v", *m.throughput.tally)
	}
}

func TestSessionsAreChargedAndFinedExactly(t *testing.T) {
	for proportional, want := range map[bool]string{false: "0.6", true: "0.825"} {
		terms := config.Sessions{Requests: 1, Wait: second, Charge: quantity.One / 10, Penalty: quantity.One * 3 / 10, Proportional: proportional}
		m := New(&config.AdmittedService{Sessions: terms})
		for _, wait := range []time.Duration{1000, 1250, 3500} {
			m.AddSession(wait * time.Millisecond)
		}
		if money := new(m.Counts()).Money(m.service); money[config.SessionCharges].String() != "0.3" || money[config.SessionPenalties].Neg().String() != want {
			t.Errorf("the money is %v, want a penalty of %s", money, want)
		}
	}
}

// Over 2 s, 20 requests are normal and 30 the most. Two dispatchers count as one.
func TestSurgeTermsAreSettledEachInterval(t *testing.T) {
	level := config.AdmittedLevel{Surge: config.Surge{
		Normal: 10 * quantity.RequestPerSecond, Limit: 15 * quantity.RequestPerSecond, Within: second, Percentile: quantity.One * 9 / 10,
		Penalty: 2 * quantity.One, Reward: quantity.One / 2, Interval: 2 * second,
	}}
	service := &config.AdmittedService{Levels: []config.AdmittedLevel{level}}
	meters := []*Meter{New(service), New(service)}
	meters[1].AccountTo(meters[0])
	meters[0].SetLevel(level)
	// The first earns 10 rewards. In the second only 10 × 1.1 count, which is 9 short.
	for _, interval := range []map[Request]int{{{}: 40}, {{}: 10, {Wait: time.Minute}: 10, {Outcome: Refused}: 10}, {{}: 3, {Outcome: Capped}: 50}} {
		for r, count := range interval {
			for i := range count {
				meters[i%2].AddRequest(r)
			}
		}
		meters[0].AddPeriod(Period{Length: time.Second})
		meters[0].AddPeriod(Period{Length: time.Second})
	}
	if money := new(meters[0].Counts()).Money(service); money[config.SurgeRewards].String() != "5" || money[config.SurgePenalties].String() != "-18" {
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
	if *tally != (Tally{0.125, 0.25}) {
		t.Errorf("half of a quarter is %v", *tally)
	}
}
