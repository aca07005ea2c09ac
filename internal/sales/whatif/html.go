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

var page = template.Must(template.New("report").Parse(pageSource))

type section struct {
	Name   string
	Tables []*table
	Charts []*chart
}

// HTML writes the report as one page, which needs no script and no other file.
func (r *Report) HTML(w io.Writer) error {
	sections := []section{{"", []*table{r.summary()}, r.comparisons()}}
	for _, o := range r.Outcomes {
		sections = append(sections, section{r.Name(o), r.details(o), r.timelines(o)})
	}
	return page.Execute(w, struct {
		*Report
		Overview section
		Sections []section
	}{r, sections[0], sections[1:]})
}

func drawn(charts ...*chart) []*chart {
	return slices.DeleteFunc(charts, func(c *chart) bool { return c == nil })
}

// comparisons has a line for each policy over the cases or, with one case, a point for each policy.
func (r *Report) comparisons() []*chart {
	if len(r.Outcomes) == 1 {
		return nil
	}
	compare := func(title string, of func(Figures) (value, margin float64)) *chart {
		var labels []string
		var lines []line
		for _, o := range r.Outcomes {
			label := cmp.Or(o.Case, r.variant(o))
			if !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
			i := slices.IndexFunc(lines, func(l line) bool { return l.name == r.variant(o) })
			if i < 0 {
				i = len(lines)
				lines = append(lines, line{name: r.variant(o)})
			}
			value, margin := of(o.Figures)
			lines[i] = line{lines[i].name, append(lines[i].xs, float64(slices.Index(labels, label))), append(lines[i].ys, value), append(lines[i].margins, margin)}
		}
		return plot(title, "", labels, lines)
	}
	return drawn(
		compare("Revenue a second, from user sessions", func(f Figures) (float64, float64) { return f.Revenue, f.RevenueMargin }),
		compare("Payoff a second, from surge terms", func(f Figures) (float64, float64) { return f.Payoff, f.PayoffMargin }),
		compare("Least utility", func(f Figures) (float64, float64) { return *cmp.Or(f.Utility, new(0.0)), f.UtilityMargin }))
}

func (r *Report) timelines(o Outcome) []*chart {
	unit := 1.0
	name := "seconds"
	if r.Seconds > 3*3600 {
		unit = 3600
		name = "hours"
	} else if r.Seconds > 300 {
		unit = 60
		name = "minutes"
	}
	over := func(title string, of func(simulate.Period) float64) *chart {
		var lines []line
		for _, s := range o.Services {
			l := line{name: s.String()}
			for _, p := range s.Timeline {
				l.xs, l.ys = append(l.xs, p.End/unit), append(l.ys, of(p))
			}
			lines = append(lines, l)
		}
		return plot(title, name, nil, lines)
	}
	return drawn(
		over("Requests served a second", func(p simulate.Period) float64 { return p.Served }),
		over("Requests turned away or failed, a second", func(p simulate.Period) float64 { return p.Rejected }),
		over("Mean response, in seconds", func(p simulate.Period) float64 { return p.MeanResponse }),
		over("Money so far", func(p simulate.Period) float64 { return p.Net }))
}
