package whatif

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/model/quantity"
)

// table is the same in text and in HTML. Its first row is its head, and its first
// Labels columns are words.
type table struct {
	Labels int
	Rows   [][]string
}

// tidy leaves out the columns that have nothing, and gives nil if there is no row.
func (t table) tidy() *table {
	for column := range slices.Backward(t.Rows[0]) {
		if !slices.ContainsFunc(t.Rows[1:], func(row []string) bool { return row[column] != "" }) {
			for i := range t.Rows {
				t.Rows[i] = slices.Delete(t.Rows[i], column, column+1)
			}
			if column < t.Labels {
				t.Labels--
			}
		}
	}
	if len(t.Rows[0]) <= t.Labels {
		return nil
	}
	return &t
}

// figure gives a mean to three figures, or to as many as its margin bears out.
func figure(e simulate.Estimate, unit string) string {
	if e == (simulate.Estimate{}) {
		return ""
	}
	places := 2 - int(math.Floor(math.Log10(max(math.Abs(e.Mean), e.Margin))))
	if e.Margin > 1e-9 {
		places = min(max(places, -int(math.Floor(math.Log10(e.Margin)))), places+2)
	}
	text := func(v float64) string { return strconv.FormatFloat(v, 'f', min(max(places, 0), 9), 64) }
	if strings.Trim(text(e.Margin), "0.") == "" {
		return text(e.Mean) + unit
	}
	return text(e.Mean) + " ± " + text(e.Margin) + unit
}

func scaled(e simulate.Estimate, by float64) simulate.Estimate {
	return simulate.Estimate{Mean: e.Mean * by, Margin: e.Margin * by}
}

func period(e simulate.Estimate) string {
	if e.Mean < 1 {
		return figure(scaled(e, 1000), " ms")
	}
	return figure(e, " s")
}

// Name tells an outcome from the others of its report.
func (r *Report) Name(o Outcome) string {
	names := []string{o.Case, r.variant(o)}
	return cmp.Or(strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == "" }), ", "), "as the farm is")
}

func (r *Report) variant(o Outcome) string {
	var names []string
	if slices.ContainsFunc(r.Outcomes, func(other Outcome) bool { return other.Policy != Farm }) {
		names = append(names, o.Policy)
	}
	if r.Outcomes[0].WithDrafts {
		names = append(names, map[bool]string{true: "signed", false: "not signed"}[o.WithDrafts])
	}
	return strings.Join(names, ", ")
}

func (r *Report) summary() *table {
	t := table{1, [][]string{{"", "Revenue/s", "Payoff/s", "Least utility", "Served/s", "Turned away/s", "Promises kept", "Alarms"}}}
	for _, o := range r.Outcomes {
		var served, rejected simulate.Estimate
		kept := 0
		promises := 0
		utility := ""
		for _, s := range o.Services {
			served.Mean, rejected.Mean = served.Mean+s.Served.Mean, rejected.Mean+s.Refused.Mean+s.Capped.Mean+s.Failed.Mean
			for _, p := range s.Promises {
				if !p.Priced() {
					promises++
					kept += int(p.Kept)
				}
			}
		}
		if o.Utility != nil {
			utility = figure(simulate.Estimate{Mean: *o.Utility, Margin: o.UtilityMargin}, "")
		}
		t.Rows = append(t.Rows, []string{
			r.Name(o), figure(simulate.Estimate{Mean: o.Revenue, Margin: o.RevenueMargin}, ""), figure(simulate.Estimate{Mean: o.Payoff, Margin: o.PayoffMargin}, ""),
			utility, cmp.Or(figure(served, ""), "0"), figure(rejected, ""), map[bool]string{true: fmt.Sprint(kept, " of ", promises)}[promises > 0], figure(simulate.Estimate{Mean: o.Alarms}, ""),
		})
	}
	for column := 1; column <= 2; column++ {
		if slices.ContainsFunc(t.Rows[1:], func(row []string) bool { return row[column] != "" }) {
			for _, row := range t.Rows {
				row[column] = cmp.Or(row[column], "0")
			}
		}
	}
	return t.tidy()
}

func (r *Report) details(o Outcome) []*table {
	requests := table{1, [][]string{{"Requests", "Served/s", "Refused/s", "Capped/s", "Failed/s", "Mean response", "95% within"}}}
	money := table{1, [][]string{{"Money", "Sessions/s", "Earned/s", "Penalties/s", "Net/s"}}}
	promises := table{2, [][]string{{"Promises", "", "Promised", "Achieved", "Kept in"}}}
	row := func(name string, q simulate.Requests) []string {
		return []string{name, figure(q.Served, ""), figure(q.Refused, ""), figure(q.Capped, ""), figure(q.Failed, ""), period(q.MeanResponse), period(q.Response95)}
	}
	for _, s := range o.Services {
		name := s.String()
		requests.Rows = append(requests.Rows, row(name, s.Requests))
		for _, class := range s.Classes {
			if len(s.Classes) > 1 {
				requests.Rows = append(requests.Rows, row("  "+cmp.Or(class.Name, "(no class)"), class.Requests))
			}
		}
		if s.Earned.Mean != 0 || s.Penalties.Mean != 0 {
			money.Rows = append(money.Rows, []string{name, figure(s.Sessions, ""), figure(s.Earned, ""), figure(s.Penalties, ""), figure(s.Net, "")})
		}
		for _, p := range s.Promises {
			promised := strconv.FormatFloat(100*p.Target, 'g', 8, 64) + "%"
			achieved := cmp.Or(figure(scaled(p.Achieved, 100), "%"), "0%")
			if p.Kind == config.MeanResponse {
				promised = quantity.FormatDuration(time.Duration(math.Round(p.Target * 1e9)))
				achieved = period(p.Achieved)
			}
			what := fmt.Sprintf("%s (%s)", p.Kind, cmp.Or(p.Class, p.Level, "all"))
			kept := fmt.Sprintf("%.0f of %d runs", p.Kept*float64(r.Runs), r.Runs)
			if p.Priced() {
				promised = "at a price"
				kept = ""
			}
			promises.Rows = append(promises.Rows, []string{name, what, promised, achieved, kept})
		}
	}
	return slices.DeleteFunc([]*table{requests.tidy(), promises.tidy(), money.tidy()}, func(t *table) bool { return t == nil })
}

// Method says in a sentence how the figures were made.
func (r *Report) Method() string {
	text := fmt.Sprintf("%s of %s from %s, with seed %d. ± is a 95%% confidence interval. Bandwidth is not simulated.",
		spelling.Count(r.Runs, "run"), quantity.FormatDuration(time.Duration(r.Seconds*1e9)), r.Start.Format("Mon 2006-01-02 15:04 UTC"), r.Seed)
	if r.Currency != "" {
		text += " Money is in " + r.Currency + "."
	}
	return text
}

// Text gives the summary and, for all or for a report of one or two outcomes, each one's details.
func (r *Report) Text(all bool) string {
	var lines []string
	add := func(t *table) {
		lines = append(append(lines, terminal.Table(strings.Repeat("l", t.Labels)+strings.Repeat("r", len(t.Rows[0])-t.Labels), t.Rows)...), "")
	}
	for _, message := range r.Oversold {
		lines = append(lines, "oversold: "+terminal.Printable(message), "")
	}
	for _, note := range r.Notes {
		lines = append(lines, "note: "+terminal.Printable(note), "")
	}
	for _, o := range r.Outcomes {
		if !all && len(r.Outcomes) > 2 {
			break
		}
		if len(r.Outcomes) > 1 {
			lines = append(lines, "== "+terminal.Printable(r.Name(o)), "")
		}
		for _, t := range r.details(o) {
			add(t)
		}
	}
	add(r.summary())
	return strings.Join(append(lines, r.Method()), "\n") + "\n"
}
