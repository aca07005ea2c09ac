package whatif

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// Report is the result of a query. Its own Figures repeat those of its first outcome.
type Report struct {
	Figures
	Site     string    `json:"site"`
	Start    time.Time `json:"start"`
	Seed     uint64    `json:"seed"`
	Runs     int       `json:"runs"`
	Seconds  float64   `json:"seconds"`
	Currency string    `json:"currency,omitempty"`
	// Oversold has the validator's messages for a site that cannot keep all its promises.
	Oversold []string `json:"oversold"`
	// Notes warns where the result means less than it seems to.
	Notes    []string  `json:"notes"`
	Outcomes []Outcome `json:"outcomes"`
}

// Figures are the headline figures of an outcome. A margin is half the width of a 95% confidence interval.
type Figures struct {
	Revenue       float64  `json:"revenuePerSecond"`
	RevenueMargin float64  `json:"revenueMargin"`
	Payoff        float64  `json:"payoffPerSecond"`
	PayoffMargin  float64  `json:"payoffMargin"`
	Utility       *float64 `json:"minUtility"`
	UtilityMargin float64  `json:"minUtilityMargin"`
}

// Outcome is the result of one of the workload's cases, under one policy, with or without the drafts.
type Outcome struct {
	Case       string `json:"case,omitempty"`
	Policy     string `json:"policy"`
	WithDrafts bool   `json:"withDrafts,omitzero"`
	Figures
	Alarms   float64            `json:"alarms"`
	Services []simulate.Service `json:"services"`
}

// newReport returns a report with no outcomes yet.
func newReport(q Query, site *model.Site, findings *validator.Report) *Report {
	folder, _ := filepath.Abs(q.Site) // If that fails, the folder is named as it was typed.
	report := &Report{
		Site:     filepath.Base(cmp.Or(folder, q.Site)),
		Start:    q.From.UTC(),
		Seed:     q.Seed,
		Runs:     site.Workload.Runs,
		Seconds:  site.Workload.Duration.Seconds(),
		Oversold: []string{},
		Notes:    []string{},
	}
	for _, finding := range findings.Findings {
		if finding.Oversold && finding.Severity == validator.Error {
			report.Oversold = append(report.Oversold, finding.Message)
		}
	}
	if rates := site.Farm.Rates; rates != nil {
		report.Currency = rates.Currency
	}
	return report
}

// addNotes adds the notes that the report does not have yet.
func (r *Report) addNotes(notes []string) {
	for _, note := range notes {
		if !slices.Contains(r.Notes, note) {
			r.Notes = append(r.Notes, note)
		}
	}
}

func figuresOf(r *simulate.Result) Figures {
	f := Figures{
		Revenue:       r.Revenue.Mean,
		RevenueMargin: r.Revenue.Margin,
		Payoff:        r.Payoff.Mean,
		PayoffMargin:  r.Payoff.Margin,
	}
	if r.Utility != nil {
		f.Utility = &r.Utility.Mean
		f.UtilityMargin = r.Utility.Margin
	}
	return f
}

// Name returns a name that distinguishes an outcome from the report's others.
func (r *Report) Name(o Outcome) string {
	names := slices.DeleteFunc([]string{o.Case, r.variant(o)}, func(name string) bool { return name == "" })
	return cmp.Or(strings.Join(names, ", "), "as the farm is")
}

// variant names an outcome's policy and whether it has the drafts, where the report's outcomes differ in those.
func (r *Report) variant(o Outcome) string {
	var names []string
	if slices.ContainsFunc(r.Outcomes, func(other Outcome) bool { return other.Policy != Farm }) {
		names = append(names, o.Policy)
	}
	if o.WithDrafts {
		names = append(names, "signed")
	} else if r.Outcomes[0].WithDrafts {
		names = append(names, "not signed")
	}
	return strings.Join(names, ", ")
}

// Method returns the sentences that say how the figures were made.
func (r *Report) Method() string {
	start := r.Start.Format("Mon 2006-01-02 15:04 UTC")
	text := fmt.Sprintf("%s of %s from %s, with seed %d. ± is a 95%% confidence interval. Bandwidth is not simulated.",
		spelling.Count(r.Runs, "run"), formatExactSeconds(r.Seconds), start, r.Seed)
	if r.Currency != "" {
		text += " Money is in " + r.Currency + "."
	}
	return text
}

// Text returns the report for a terminal. It has each outcome's details if all is set or there are at most two.
func (r *Report) Text(all bool) string {
	var paragraphs []string
	for _, message := range r.Oversold {
		paragraphs = append(paragraphs, "oversold: "+terminal.Printable(message))
	}
	for _, note := range r.Notes {
		paragraphs = append(paragraphs, "note: "+terminal.Printable(note))
	}
	if all || len(r.Outcomes) <= 2 {
		for _, o := range r.Outcomes {
			if len(r.Outcomes) > 1 {
				paragraphs = append(paragraphs, "== "+terminal.Printable(r.Name(o)))
			}
			for _, t := range r.detailTables(o) {
				paragraphs = append(paragraphs, t.text())
			}
		}
	}
	paragraphs = append(paragraphs, r.summaryTable().text(), r.Method())
	return strings.Join(paragraphs, "\n\n") + "\n"
}

// formatExactSeconds formats a time that a document states, and so has no margin.
func formatExactSeconds(seconds float64) string {
	return quantity.FormatDuration(time.Duration(seconds * float64(time.Second)).Round(time.Microsecond))
}
