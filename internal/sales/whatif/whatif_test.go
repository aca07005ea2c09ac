package whatif

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/testkit"
	"example.com/esla/validator"
)

const experiments = "../../../samples/experiments/"

var monday = time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)

// experiment returns one figure of a sample's outcome under each policy.
func experiment(t *testing.T, name string, figure func(Figures) float64, policies ...string) (figures []float64) {
	report, findings, err := Run(Query{Site: experiments + name, Policies: policies, From: monday, Seed: 1})
	testkit.Check(t, err)
	if report == nil {
		t.Fatal(findings.Findings)
	}
	for _, o := range report.Outcomes {
		figures = append(figures, figure(o.Figures))
	}
	return figures
}

func TestTheSessionsExperiment(t *testing.T) {
	revenue := func(f Figures) float64 { return f.Revenue }
	got := experiment(t, "sessions-heavy", revenue, "admit-all", "threshold", "current-state", "long-run", Farm)
	if got[0] >= 1 || slices.Min(got[1:4]) < 2 || got[4] < 3 {
		t.Errorf("the revenues are %.2f", got)
	}
}

// The percentile plan's own mean is (2 × 225 + 4 × 119.1 + 4 × 24.1) / 10.
func TestTheSurgeExperiment(t *testing.T) {
	payoff := func(f Figures) float64 { return f.Payoff }
	got := experiment(t, "surge", payoff, "static", "markov", "chebyshev", "percentile")
	if !slices.IsSorted(got) || got[3] < 92 || got[3] > 105 {
		t.Errorf("the payoffs are %.1f", got)
	}
}

// First come, first served gives both classes a mean of 40/10 - 1 s. No split does better than -0.56.
func TestTheUtilityExperiment(t *testing.T) {
	got := experiment(t, "utility-heavy", func(f Figures) float64 { return *f.Utility }, "fcfs", "priority", Farm)
	if got[0] < -1.05 || got[0] > -0.95 || got[1] > got[0] || got[2] < -0.7 || got[2] > -0.54 {
		t.Errorf("the utilities are %.2f", got)
	}
}

func TestEveryExperimentsWorkloadFitsItsSite(t *testing.T) {
	folders, _ := filepath.Glob(experiments + "*")
	for _, folder := range folders {
		sites, err := Query{Site: folder}.loadSites()
		testkit.Check(t, err)
		if len(validator.Validate(sites[0], monday).Findings) > 0 {
			t.Errorf("%s has findings", folder)
		}
	}
}

func TestUsersTextStaysTextInThePage(t *testing.T) {
	elements := func(name string) (all []string) {
		s := simulate.Service{
			Timeline: []simulate.Period{{End: 1, Served: 1}},
			Requests: simulate.Requests{Served: simulate.Estimate{Mean: 1}},
		}
		s.Contract = name
		o := Outcome{Case: name, Policy: Farm, Figures: Figures{Revenue: 1}, Services: []simulate.Service{s}}
		var page bytes.Buffer
		testkit.Check(t, (&Report{Site: name, Oversold: []string{name}, Outcomes: []Outcome{o, o}}).HTML(&page))
		root, err := html.Parse(&page)
		testkit.Check(t, err)
		for node := range root.Descendants() {
			all = append(all, strings.ReplaceAll(node.Data, name, "NAME"))
		}
		return all
	}
	plain := elements("PLAIN")
	tricky := elements(`</title></svg><script>"&amp;`)
	if !slices.Equal(plain, tricky) || !slices.Contains(plain, "polyline") {
		t.Errorf("the pages differ:\n%q\n%q", plain, tricky)
	}
}
