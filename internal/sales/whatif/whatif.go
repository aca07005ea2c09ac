// Package whatif simulates a site under its workload, for several policies and with or without some draft contracts,
// and sets the results side by side.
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

// Query says what to simulate.
type Query struct {
	// Site is the site's folder.
	Site string
	// Workload is a file. The default is the site's own.
	Workload string
	// Policies are compared. Each replaces every pool's own policy of the same kind.
	Policies []string
	// Drafts are the files of contracts. The site is simulated with them and without them.
	Drafts []string
	From   time.Time
	Seed   uint64
	// Progress, if set, is called from several goroutines with the fraction done.
	Progress func(fraction float64)
}

// Farm is the policy name that leaves the farm's own policies in place.
const Farm = "farm"

// PolicyNames lists the valid entries of Query.Policies.
func PolicyNames() []string {
	names := []string{Farm}
	for _, kind := range config.Policies() {
		for _, policy := range kind {
			names = append(names, string(policy))
		}
	}
	return names
}

// Run simulates a query. If the documents have errors, it returns their findings and no report. An oversold site is
// simulated all the same, since the effect of overselling is worth asking about.
func Run(q Query) (*Report, *validator.Report, error) {
	for _, name := range q.Policies {
		if !slices.Contains(PolicyNames(), name) {
			return nil, nil, fmt.Errorf("there is no policy %q: use %s", name, spelling.Join(PolicyNames(), "or"))
		}
	}
	sites, err := q.loadSites()
	if err != nil {
		return nil, nil, err
	}
	findings := validator.Validate(sites[0], q.From)
	if faults := findings.RoomAside(); !faults.Valid() {
		return nil, faults, nil
	}
	if len(sites) > 1 && !validator.Validate(sites[1], q.From).RoomAside().Valid() {
		drafts := strings.Join(q.Drafts, " and ")
		return nil, nil, fmt.Errorf("without %s, the site has faults: esla validate shows them", drafts)
	}

	report := newReport(q, sites[0], findings)
	if err := q.simulate(sites, report); err != nil {
		return nil, nil, err
	}
	report.Figures = report.Outcomes[0].Figures
	return report, findings, nil
}

// loadSites returns the site with its drafts and its workload. If there are drafts, the site without them follows.
func (q Query) loadSites() ([]*model.Site, error) {
	workload := cmp.Or(q.Workload, filepath.Join(q.Site, model.WorkloadName))
	drafted, err := publish.LoadWithDrafts(q.Site, q.Drafts, q.From)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(workload); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no %s to say what the load is: write one with esla edit %[1]s", workload)
	}
	files := drafted.Files
	files.Workload = workload
	drafted, err = model.Load(files)
	if err != nil {
		return nil, err
	}
	if len(q.Drafts) == 0 {
		return []*model.Site{drafted}, nil
	}

	published, err := model.LoadSite(q.Site)
	if err != nil {
		return nil, err
	}
	if drafted.Workload != nil {
		moveLoadsToRevisions(drafted, published)
	}
	return []*model.Site{drafted, published}, nil
}

// simulate adds to a report the outcome of each case, under each policy, for each of the sites.
func (q Query) simulate(sites []*model.Site, report *Report) error {
	cases := sites[0].Workload.Cases
	if len(cases) == 0 {
		cases = []model.Case{{}}
	}
	policies := q.Policies
	if len(policies) == 0 {
		policies = []string{Farm}
	}
	total := len(cases) * len(policies) * len(sites)
	progress := func(fraction float64) {
		if q.Progress != nil {
			q.Progress((float64(len(report.Outcomes)) + fraction) / float64(total))
		}
	}

	for _, c := range cases {
		workload, logNotes, err := workloadOf(sites[0], c, q)
		if err != nil {
			return err
		}
		report.addNotes(workloadNotes(workload))
		report.addNotes(logNotes)
		report.addNotes(contractNotes(sites, workload))
		for _, policy := range policies {
			for i, site := range sites {
				deployment := codegen.Plan(site, q.From)
				for n := range deployment.Manager.Pools {
					deployment.Manager.Pools[n].Choose(config.Policy(policy))
				}
				deployed := deployedLoads(deployment, workload)
				report.addNotes(termsNotes(deployment, deployed))
				result := simulate.Run(deployment, deployed, progress)
				report.Outcomes = append(report.Outcomes, Outcome{
					Case:       c.Name,
					Policy:     policy,
					WithDrafts: i < len(sites)-1,
					Figures:    figuresOf(result),
					Alarms:     result.Alarms.Mean,
					Services:   result.Services,
				})
			}
		}
	}
	return nil
}
