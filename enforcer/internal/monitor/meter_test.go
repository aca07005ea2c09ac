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
		for fate, count := range map[Fate]int{Served: c.served, Refused: c.refused, Capped: 7, Left: 7} {
			for range count {
				m.Note(Request{Fate: fate})
			}
		}
		m.Pass(Period{Length: time.Second, Sent: c.sent, HeldBack: c.heldBack, Bandwidth: 1000, Throughput: 10 * quantity.RequestPerSecond})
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
		{Fate: Refused}, {Fate: Capped}, {Fate: Left, Wait: 1}, {Fate: Left, Wait: time.Minute},
	} {
		m.Note(r)
	}
	if response, service := *m.classes[0].response, *m.serviceTime; response != (Tally{1, 5}) || service != (Tally{2, 3}) {
		t.Errorf("responses are %v, and service times %v", response, service)
	}
}
