package capacity

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/model/calendar"
)

// Text formats the report for a terminal. It charts the first limit, or every limit if chartAll is true,
// and then lists the room in each limit.
func (r *Report) Text(chartAll bool) string {
	var lines []string
	for i, resource := range r.Limits {
		if chartAll || i == 0 {
			lines = append(lines, r.charts(resource)...)
		}
	}
	lines = append(lines, "The most that can still be sold "+r.describeQuery(), "")
	lines = append(lines, r.roomTable()...)
	for _, resource := range r.Limits {
		if resource.oversold() {
			warning := fmt.Sprintf("oversold: the %s, by %s, first on %s; esla validate lists the levels",
				resource.Subject(), resource.Format(resource.Peak-resource.Limit), r.formatTime(resource.At))
			lines = append(lines, "", terminal.Printable(warning))
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func (r *Report) formatTime(at time.Time) string {
	return r.Term.Zone.In(at).Format("Mon 2006-01-02 15:04")
}

// charts returns a title, the week's chart and the year's chart, each followed by a blank line.
func (r *Report) charts(resource Resource) []string {
	title := fmt.Sprintf("Sold of the %s of %s, in %s",
		resource.Subject(), resource.Format(resource.Limit), r.Term.Zone)
	lines := []string{terminal.Printable(title), ""}
	lines = append(lines, r.weekChart(resource)...)
	lines = append(lines, "")
	lines = append(lines, r.yearChart(resource)...)
	return append(lines, "")
}

// weekChart returns a row for each day, with two cells for each hour.
func (r *Report) weekChart(resource Resource) []string {
	rows := [][]string{{"", "00    03    06    09    12    15    18    21", "peak"}}
	for day := range 7 {
		var cells strings.Builder
		peaks := resource.Week.Peaks[day*24 : (day+1)*24]
		for _, peak := range peaks {
			cells.WriteString(strings.Repeat(Column(peak, resource.Limit, 0, 1), 2))
		}
		date := r.Term.Zone.In(resource.Week.Starts[day*24]).Format("Mon 02 Jan")
		rows = append(rows, []string{date, cells.String(), resource.Format(slices.Max(peaks))})
	}
	return terminal.Table("rlr", rows)
}

// yearChart returns a bar for each month, as wide as the week's chart.
func (r *Report) yearChart(resource Resource) []string {
	const width = 2 * 24
	var rows [][]string
	for i, peak := range resource.Year.Peaks {
		month := r.Term.Zone.In(resource.Year.Starts[i]).Format("  Jan 2006")
		rows = append(rows, []string{month, horizontalBar(peak, resource.Limit, width), resource.Format(peak)})
	}
	return terminal.Table("rlr", rows)
}

// roomTable returns a row for each limit, with what is left of it and when the least is left.
func (r *Report) roomTable() []string {
	rows := [][]string{{"", "Limit", "Left", "Tightest on"}}
	for _, resource := range r.Limits {
		left := ""
		tightest := "these hours never come"
		if room := resource.Room; room != nil {
			left = resource.Format(max(room.Most, 0))
			tightest = r.formatTime(room.At)
			if room.Most < 0 {
				tightest += ", oversold by " + resource.Format(-room.Most)
			}
		}
		rows = append(rows, []string{resource.Subject(), resource.Format(resource.Limit), left, tightest})
	}
	return terminal.Table("lrrl", rows)
}

// describeQuery returns the query's dates and hours in words.
func (r *Report) describeQuery() string {
	first := r.firstDay()
	dates := fmt.Sprintf("from %s on", first)
	if !r.Term.End.IsZero() {
		dates = fmt.Sprintf("from %s to %s", first, r.Term.End)
	}
	w := r.Window
	if w.Days == calendar.EveryDay && w.From == 0 && w.To == calendar.EndOfDay {
		return dates + ", at all hours"
	}
	return fmt.Sprintf("%s, %s %s-%s", dates, w.Days, w.From, w.To)
}
