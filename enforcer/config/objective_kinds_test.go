package config

import (
	"slices"
	"testing"
	"time"

	"example.com/esla/model/quantity"
)

func TestEveryRowOfTheTableIsComplete(t *testing.T) {
	seen := map[string]bool{}
	for _, k := range kinds {
		check := func(holds bool, problem string) {
			t.Helper()
			if !holds {
				t.Errorf("the kind %q %s", k.name, problem)
			}
		}
		check(!seen[k.name], "has two rows")
		seen[k.name] = true
		check(k.name != "" && k.words != "", "needs a name and words")
		check(k.scope != 0 && k.unit != 0, "needs a scope and a unit")
		check((k.price != nil) == (k.unit == UnitCount), "must have a price if, and only if, it is a count")
		if k.price != nil {
			check(
				k.promised == nil && k.promise == nil && k.wording == nil && k.judge == nil,
				"is a charge, so it has no target",
			)
			continue
		}
		if k.promised == nil || k.promise == nil || k.wording == nil {
			check(false, "needs promised, promise and wording")
			continue
		}
		check(k.limit == (k.unit != UnitShare), "must be a limit if, and only if, it is no share")
		check(
			k.judge == nil || k.unit == UnitShare && k.scope != serviceScope,
			"has a judge, so it must be a share of a level or a class",
		)
		check(k.judge != nil || slices.Contains(measuredByOwnCode, k.name), "needs a judge, or nothing measures it")
	}
}

// measuredByOwnCode lists the kinds for which the monitor or the evaluator has code.
var measuredByOwnCode = []string{
	BandwidthObjective,
	ThroughputObjective,
	NormalThroughput,
	MaximumThroughput,
	MeanResponse,
	Uptime,
	Outage,
	SessionWait,
}

func TestAServiceWithNoTermsHasNoObjectives(t *testing.T) {
	service := AdmittedService{Levels: []AdmittedLevel{{Name: "day"}}, Classes: []Class{{Name: "buy"}}}
	if got := service.Objectives(); got != nil {
		t.Errorf("the objectives are %v", got)
	}
}

func TestEachObjectiveHasItsPromiseAndWording(t *testing.T) {
	const second, minute = Duration(time.Second), Duration(time.Minute)
	const percent = quantity.One / 100
	agreement := Agreement{
		Terms: Terms{Levels: []Level{{Name: "day", Guarantee: 1000}}},
		Reported: ReportedService{Levels: []ReportedLevel{{
			Bandwidth:  Availability{RunningInterval: 5 * minute, SampleInterval: 5 * second, Limit: 75 * percent},
			Throughput: Availability{RunningInterval: 2 * minute, SampleInterval: 2 * second, Limit: 50 * percent},
		}}},
		Requests: AdmittedService{
			Sessions: Sessions{Requests: 5, Wait: 4 * second},
			Levels: []AdmittedLevel{{
				Name: "day", BandwidthSample: 5 * second, ThroughputSample: 2 * second,
				Guarantee: 10 * quantity.RequestPerSecond, Maximum: new(40 * quantity.RequestPerSecond),
				MaximumServiceTime: 3 * second, Streams: Streams{LongestStall: 6 * second},
				Surge: Surge{Normal: 20 * quantity.RequestPerSecond, Within: second},
			}},
			Classes: []Class{
				{
					Name:            "buy",
					RunningInterval: 10 * minute,
					Response:        Response{Within: 2 * second, Percentile: 25 * percent},
					Reliability:     50 * percent,
				},
				{
					Name:            "browse",
					RunningInterval: 20 * minute,
					Response:        Response{Within: 7 * second},
					Uptime:          75 * percent,
					LongestOutage:   minute,
				},
			},
		},
	}
	everyEvent := Promise{Target: 1, Window: time.Minute, PerEvent: true}
	want := []struct {
		objective Objective
		promise   Promise
		wording   string
	}{
		{
			Objective{Kind: BandwidthObjective, Level: "day"},
			Promise{Target: 0.75, Window: 5 * time.Minute, Every: 5 * time.Second},
			"8 kbit/s guaranteed",
		},
		{
			Objective{Kind: ThroughputObjective, Level: "day"},
			Promise{Target: 0.5, Window: 2 * time.Minute, Every: 2 * time.Second},
			"10/s guaranteed",
		},
		{
			Objective{Kind: ServiceTime, Level: "day"},
			Promise{Target: 1, Window: time.Minute, Excusable: true, PerEvent: true},
			"served within 3 s",
		},
		{Objective{Kind: Stall, Level: "day"}, everyEvent, "no stream stalled for more than 6 s"},
		{Objective{Kind: NormalThroughput, Level: "day"}, everyEvent, "served at up to 20/s"},
		{
			Objective{Kind: MaximumThroughput, Level: "day"},
			Promise{Target: 40, Window: time.Minute},
			"offered at most 40/s",
		},
		{
			Objective{Kind: ResponseObjective, Class: "buy"},
			Promise{Target: 0.25, Window: 10 * time.Minute, Excusable: true},
			"25% answered within 2 s",
		},
		{
			Objective{Kind: Reliability, Class: "buy"},
			Promise{Target: 0.5, Window: 10 * time.Minute, Excusable: true},
			"50% answered without a server's error",
		},
		{
			Objective{Kind: MeanResponse, Class: "browse"},
			Promise{Target: 7, Window: 20 * time.Minute, Excusable: true},
			"answered within 7 s on average",
		},
		{
			Objective{Kind: Uptime, Class: "browse"},
			Promise{Target: 0.75, Window: 20 * time.Minute, Every: time.Second},
			"up for 75% of the time",
		},
		{Objective{Kind: Outage, Class: "browse"}, Promise{Target: 60}, "never down for more than 1 min"},
		{Objective{Kind: SessionWait}, everyEvent, "no session with a mean wait above 4 s"},
	}
	objectives := agreement.Requests.Objectives()
	if len(objectives) != len(want) {
		t.Fatalf("the objectives are %v", objectives)
	}
	for i, o := range objectives {
		promise := agreement.Promise(o)
		wording := agreement.Wording(o, true)
		if o != want[i].objective || promise != want[i].promise || wording != want[i].wording {
			t.Errorf("got %v, %+v and %q, want %+v", o, promise, wording, want[i])
		}
	}
}
