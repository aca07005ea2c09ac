package compliance

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

var (
	start       = time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)
	reliability = config.Objective{Kind: config.Reliability, Class: "all"}
)

func at(second int) time.Time { return start.Add(time.Duration(second) * time.Second) }

// harness evaluates one service on the dispatchers a and b, and collects its violations. The service is promised 90%
// reliability over 20 s and no outage over 5 s, and is guaranteed 100 requests a second.
type harness struct {
	*Evaluator
	agreement  *config.Agreement
	violations []*record.Violation
}

func newHarness() *harness {
	initial := config.Level{Name: "Initial", Timing: calendar.Timing{Trigger: calendar.ByDefault}}
	agreement := &config.Agreement{
		Terms:       config.Terms{Levels: []config.Level{initial}},
		Dispatchers: []string{"a", "b"},
		Requests: config.AdmittedService{
			Levels: []config.AdmittedLevel{{Name: "Initial", Guarantee: 100 * quantity.RequestPerSecond}},
			Classes: []config.Class{{
				Name:            "all",
				Reliability:     quantity.One * 9 / 10,
				LongestOutage:   config.Duration(5 * time.Second),
				RunningInterval: config.Duration(20 * time.Second),
			}},
		},
	}
	h := &harness{Evaluator: New(0), agreement: agreement}
	service := h.NewService(agreement, 1, History{}, h)
	service.UpdateLevel(start)
	h.SetServices([]*Service{service})
	return h
}

func (h *harness) ViolationStarted(v *record.Violation)               { h.violations = append(h.violations, v) }
func (*harness) ViolationChanged(*record.Violation)                   {}
func (*harness) UptimeLost(time.Time, config.Objective, record.Score) {}

// String lists the violations, each as "kind party start-end" in seconds.
func (h *harness) String() string {
	var all []string
	for _, v := range h.violations {
		from := v.Start.Sub(start).Seconds()
		all = append(all, fmt.Sprintf("%s %s %v-%v", v.Kind, v.Party, from, v.End.Sub(start).Seconds()))
	}
	return strings.Join(all, "; ")
}

// sample returns a dispatcher's sample for the second that ends at end. The requests that were not served were refused.
func sample(dispatcher string, end int, offered, served int64, down ...string) wire.Sample {
	score := record.Score{Good: served * monitor.Million, Events: offered * monitor.Million}
	return wire.Sample{
		Dispatcher: dispatcher,
		Run:        record.Run{Start: at(end - 1), End: at(end)},
		Readings: []wire.Reading{{
			Level:  "Initial",
			Usage:  record.Usage{Offered: offered, Served: served, Refused: offered - served},
			Scores: []wire.ObjectiveScore{{Objective: reliability, Score: score}},
			Down:   down,
		}},
	}
}

// The reference adds up the last 20 seconds afresh for each second. The evaluator gets the samples shuffled.
func TestViolationsMatchASecondBySecondCalculation(t *testing.T) {
	const seconds, offered = 300, 20
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		var samples []wire.Sample
		var lost []int64
		var want []string
		openSince := 0
		for end := 1; end <= seconds; end++ {
			var lostNow int64
			if end < seconds-20 && random.IntN(6) == 0 {
				lostNow = random.Int64N(offered + 1)
			}
			samples = append(samples, sample("a", end, offered, offered-lostNow), sample("b", end, 0, 0))
			lost = append(lost, lostNow)

			interval := lost[max(len(lost)-20, 0):]
			var lostInInterval int64
			for _, count := range interval {
				lostInInterval += count
			}
			missed := 10*lostInInterval > offered*int64(len(interval))
			if openSince == 0 && missed && 10*lostNow > offered {
				openSince = end
			} else if openSince != 0 && !missed {
				want = append(want, fmt.Sprintf("reliability provider %d-%d", openSince, end))
				openSince = 0
			}
		}

		h := newHarness()
		random.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
		h.AddSamples(samples)
		if len(want) == 0 || h.String() != strings.Join(want, "; ") {
			t.Errorf("seed %d gives %s, want %v", seed, h, want)
		}
	}
}

func TestAClassIsDownOnlyWhileItIsDownOnEveryDispatcher(t *testing.T) {
	h := newHarness()
	for end := 1; end <= 40; end++ {
		onA := sample("a", end, 0, 0)
		if end >= 10 && end < 30 {
			onA = sample("a", end, 0, 0, "all")
		}
		onB := sample("b", end, 0, 0)
		if end >= 20 && end < 35 {
			onB = sample("b", end, 0, 0, "all")
		}
		h.AddSamples([]wire.Sample{onA, onB})
	}
	if want := "outage provider 20-30"; h.String() != want {
		t.Errorf("the violations are %s, want %s", h, want)
	}
}

func TestAnOutageIsAViolationOnceItsWholeLengthPassesTheLimit(t *testing.T) {
	for length, want := range map[int]string{5: "", 6: "outage provider 10-16"} {
		h := newHarness()
		for end := 1; end <= 20; end++ {
			var down []string
			if end >= 10 && end < 10+length {
				down = []string{"all"}
			}
			h.AddSamples([]wire.Sample{sample("a", end, 0, 0, down...)})
		}
		if h.String() != want {
			t.Errorf("%d s down gives %q, want %q", length, h, want)
		}
	}
}

// A dispatcher stops its health checks when a contract ends, and so goes on reporting the last result.
func TestAnOutageEndsWithTheContract(t *testing.T) {
	const day = 24 * 60 * 60
	h := newHarness()
	h.agreement.Term.End = calendar.Date{Year: 2027, Month: time.January, Day: 4}
	for end := day - 10; end <= day+100; end++ {
		h.AddSamples([]wire.Sample{sample("a", end, 0, 0, "all")})
	}
	if want := "outage provider 86390-86400"; h.String() != want || h.violations[0].Open {
		t.Errorf("the violations are %s, want %s", h, want)
	}
}

// Each dispatcher's 90 a second is within the guarantee of 100, but their sum is not.
func TestTheCustomersLoadIsAddedUpOverItsDispatchers(t *testing.T) {
	for party, onB := range map[record.Party]int64{record.Provider: 0, record.Customer: 90} {
		h := newHarness()
		h.AddSamples([]wire.Sample{sample("a", 1, 90, 40), sample("b", 1, onB, onB)})
		if !slices.ContainsFunc(h.violations, func(v *record.Violation) bool { return v.Party == party }) {
			t.Errorf("with %d a second on b, the violations are %s", onB, h)
		}
	}
}
