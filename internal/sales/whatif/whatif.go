// Package whatif simulates a site under its workload, for some policies and with or
// without some drafts, and sets the results side by side.
package whatif

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/sales/publish"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// Query is what to simulate.
type Query struct {
	Site string
	// Workload defaults to the site's own.
	Workload string
	// Policies are each put in the place of every pool's own of that kind. Farm stands for none.
	Policies []string
	// Drafts are contracts to compare the site with and without.
	Drafts []string
	From   time.Time
	Seed   uint64
	// Progress, if set, is told how much is done, from several goroutines.
	Progress func(fraction float64)
}

// Farm is the name for the policies that the farm has.
const Farm = "farm"

// PolicyNames lists what Policies may have.
func PolicyNames() []string {
	names := []string{Farm}
	for _, kind := range config.Policies() {
		for _, policy := range kind {
			names = append(names, string(policy))
		}
	}
	return names
}

// Report is the answer. Its own figures are those of its first outcome.
type Report struct {
	Figures
	Site     string    `json:"site"`
	Start    time.Time `json:"start"`
	Seed     uint64    `json:"seed"`
	Runs     int       `json:"runs"`
	Seconds  float64   `json:"seconds"`
	Currency string    `json:"currency,omitempty"`
	// Oversold has what the validator says of a site that cannot keep all its promises.
	Oversold []string `json:"oversold"`
	// Notes has what may make the answer mean less than it seems to.
	Notes    []string  `json:"notes"`
	Outcomes []Outcome `json:"outcomes"`
}

// Figures sum an outcome up. A margin is half the width of a 95% confidence interval.
type Figures struct {
	Revenue       float64  `json:"revenuePerSecond"`
	RevenueMargin float64  `json:"revenueMargin"`
	Payoff        float64  `json:"payoffPerSecond"`
	PayoffMargin  float64  `json:"payoffMargin"`
	Utility       *float64 `json:"minUtility"`
	UtilityMargin float64  `json:"minUtilityMargin"`
}

// Outcome is that of one case under one policy.
type Outcome struct {
	Case       string `json:"case,omitempty"`
	Policy     string `json:"policy"`
	WithDrafts bool   `json:"withDrafts,omitzero"`
	Figures
	Alarms   float64            `json:"alarms"`
	Services []simulate.Service `json:"services"`
}

// Run gives no report if the documents have faults. To be oversold is none here,
// for what comes of that is a thing to ask.
func Run(q Query) (*Report, *validator.Report, error) {
	for _, name := range q.Policies {
		if !slices.Contains(PolicyNames(), name) {
			return nil, nil, fmt.Errorf("there is no policy %q: use %s", name, spelling.Join(PolicyNames(), "or"))
		}
	}
	sites, err := q.load()
	if err != nil {
		return nil, nil, err
	}
	findings := validator.Validate(sites[0], q.From)
	if faults := findings.RoomAside(); !faults.Valid() {
		return nil, faults, nil
	}
	w := sites[0].Workload
	report := &Report{Site: filepath.Base(absolute(q.Site)), Start: q.From.UTC(), Seed: q.Seed, Runs: w.Runs, Seconds: w.Duration.Seconds(), Oversold: []string{}, Notes: []string{}}
	for _, finding := range findings.Findings {
		if finding.Oversold && finding.Severity == validator.Error {
			report.Oversold = append(report.Oversold, finding.Message)
		}
	}
	if rates := sites[0].Farm.Rates; rates != nil {
		report.Currency = rates.Currency
	}
	report.Outcomes, err = q.simulate(sites, report)
	if err != nil {
		return nil, nil, err
	}
	report.Figures = report.Outcomes[0].Figures
	return report, findings, nil
}

func absolute(path string) string {
	full, _ := filepath.Abs(path)
	return cmp.Or(full, path)
}

// load gives the site with its drafts and its workload, and then as it is, if that differs.
func (q Query) load() ([]*model.Site, error) {
	workload := cmp.Or(q.Workload, filepath.Join(q.Site, model.WorkloadName))
	drafted, err := publish.With(q.Site, q.Drafts, q.From)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(workload); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no %s to say what the load is: write one with esla edit %[1]s", workload)
	}
	files := drafted.Files
	files.Workload = workload
	drafted, err = model.Load(files)
	if err != nil || len(q.Drafts) == 0 {
		return []*model.Site{drafted}, err
	}
	plain, err := model.LoadSite(q.Site)
	if err == nil && drafted.Workload != nil {
		followRevisions(drafted, plain)
	}
	return []*model.Site{drafted, plain}, err
}

func (q Query) simulate(sites []*model.Site, report *Report) (outcomes []Outcome, err error) {
	w := sites[0].Workload
	policies := q.Policies
	cases := w.Cases
	if len(cases) == 0 {
		cases = []model.Case{{}}
	}
	if len(policies) == 0 {
		policies = []string{Farm}
	}
	if len(sites) > 1 && !validator.Validate(sites[1], q.From).RoomAside().Valid() {
		return nil, fmt.Errorf("without %s, the site has faults: esla validate shows them", strings.Join(q.Drafts, " and "))
	}
	for _, c := range cases {
		workload, err := workloadOf(sites[0], c, q)
		if err != nil {
			return nil, err
		}
		for _, note := range notesOn(sites, workload) {
			if !slices.Contains(report.Notes, note) {
				report.Notes = append(report.Notes, note)
			}
		}
		for _, policy := range policies {
			for i, site := range sites {
				deployment := codegen.Plan(site, q.From)
				done := float64(len(outcomes))
				for n := range deployment.Manager.Pools {
					deployment.Manager.Pools[n].Choose(config.Policy(policy))
				}
				result := simulate.Run(deployment, within(deployment, workload), func(fraction float64) {
					if q.Progress != nil {
						q.Progress((done + fraction) / float64(len(cases)*len(policies)*len(sites)))
					}
				})
				outcomes = append(outcomes, Outcome{c.Name, policy, i < len(sites)-1, figuresOf(result), result.Alarms.Mean, result.Services})
			}
		}
	}
	return outcomes, nil
}

func figuresOf(r *simulate.Result) Figures {
	f := Figures{Revenue: r.Revenue.Mean, RevenueMargin: r.Revenue.Margin, Payoff: r.Payoff.Mean, PayoffMargin: r.Payoff.Margin}
	if r.Utility != nil {
		f.Utility = &r.Utility.Mean
		f.UtilityMargin = r.Utility.Margin
	}
	return f
}
