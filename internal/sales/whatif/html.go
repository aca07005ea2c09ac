package whatif

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"slices"

	"example.com/esla/enforcer/simulate"
)

//go:embed report.html
var pageSource string

var pageTemplate = template.Must(template.New("report").Parse(pageSource))

// page is the data for report.html.
type page struct {
	*Report
	Overview section
	// Sections has one for each outcome.
	Sections []section
}

type section struct {
	Name   string
	Tables []*table
	Charts []*chart
}

// HTML writes the report as one page, which needs no script and no other file.
func (r *Report) HTML(w io.Writer) error {
	p := page{Report: r, Overview: section{Tables: []*table{r.summaryTable()}, Charts: r.comparisonCharts()}}
	for _, o := range r.Outcomes {
		details := section{Name: r.Name(o), Tables: r.detailTables(o), Charts: r.timelineCharts(o)}
		p.Sections = append(p.Sections, details)
	}
	return pageTemplate.Execute(w, p)
}

func nonEmpty(charts ...*chart) []*chart {
	return slices.DeleteFunc(charts, func(c *chart) bool { return c == nil })
}

// comparisonCharts returns the charts that compare the outcomes' headline figures.
func (r *Report) comparisonCharts() []*chart {
	if len(r.Outcomes) == 1 {
		return nil
	}
	revenue := func(f Figures) (float64, float64) { return f.Revenue, f.RevenueMargin }
	payoff := func(f Figures) (float64, float64) { return f.Payoff, f.PayoffMargin }
	utility := func(f Figures) (float64, float64) { return *cmp.Or(f.Utility, new(0.0)), f.UtilityMargin }
	return nonEmpty(
		r.comparisonChart("Revenue a second, from user sessions", revenue),
		r.comparisonChart("Payoff a second, from surge terms", payoff),
		r.comparisonChart("Least utility", utility),
	)
}

// comparisonChart has a line for each policy over the cases or, if there is only one case, a point for each policy.
func (r *Report) comparisonChart(title string, figure func(Figures) (value, margin float64)) *chart {
	var labels []string
	var lines []series
	for _, o := range r.Outcomes {
		variant := r.variant(o)
		label := cmp.Or(o.Case, variant)
		if !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
		i := slices.IndexFunc(lines, func(s series) bool { return s.name == variant })
		if i < 0 {
			i = len(lines)
			lines = append(lines, series{name: variant, showMargins: true})
		}
		value, margin := figure(o.Figures)
		x := float64(slices.Index(labels, label))
		lines[i].points = append(lines[i].points, point{x: x, y: value, margin: margin})
	}
	return newChart(title, "", labels, lines)
}

// timelineCharts returns the charts of one outcome over time, with a line for each service.
func (r *Report) timelineCharts(o Outcome) []*chart {
	unitName, unitSeconds := r.timeUnit()
	overTime := func(title string, value func(simulate.Period) float64) *chart {
		var lines []series
		for _, s := range o.Services {
			line := series{name: s.String()}
			for _, p := range s.Timeline {
				line.points = append(line.points, point{x: p.End / unitSeconds, y: value(p)})
			}
			lines = append(lines, line)
		}
		return newChart(title, unitName, nil, lines)
	}
	return nonEmpty(
		overTime("Requests served a second", func(p simulate.Period) float64 { return p.Served }),
		overTime("Requests turned away or failed, a second", func(p simulate.Period) float64 { return p.Rejected }),
		overTime("Mean response, in seconds", func(p simulate.Period) float64 { return p.MeanResponse }),
		overTime("Money so far", func(p simulate.Period) float64 { return p.Net }),
	)
}

// timeUnit returns a unit that suits the length of a run.
func (r *Report) timeUnit() (name string, seconds float64) {
	switch {
	case r.Seconds > 3*3600:
		return "hours", 3600
	case r.Seconds > 300:
		return "minutes", 60
	}
	return "seconds", 1
}
