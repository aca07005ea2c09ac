package capacity

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

// Text charts the first limit, or all of them, and lists the room in each.
func (o *Report) Text(all bool) string {
	var lines []string
	for i, p := range o.Limits {
		if all || i == 0 {
			title := fmt.Sprintf("Sold of the %s of %s, in %s", p.Subject(), p.Format(p.Limit), o.Term.Zone)
			lines = slices.Concat(lines, []string{terminal.Printable(title), ""}, o.week(p), []string{""}, o.year(p), []string{""})
		}
	}
	rows := [][]string{{"", "Limit", "Left", "Tightest on"}}
	for _, p := range o.Limits {
		row := []string{p.Subject(), p.Format(p.Limit), "", "these hours never come"}
		if p.Room != nil {
			row[2] = p.Format(max(p.Room.Most, 0))
			row[3] = o.Term.Zone.In(p.Room.At).Format(instant)
		}
		if p.Room != nil && p.Room.Most < 0 {
			row[3] += ", oversold by " + p.Format(-p.Room.Most)
		}
		rows = append(rows, row)
	}
	lines = append(append(lines, "The most that can still be sold "+o.asked(), ""), terminal.Table("lrrl", rows)...)
	for _, p := range o.Limits {
		if p.Peak > p.Limit {
			lines = append(lines, "", terminal.Printable(fmt.Sprintf("oversold: the %s, by %s, first on %s; esla validate lists the levels",
				p.Subject(), p.Format(p.Peak-p.Limit), o.Term.Zone.In(p.At).Format(instant))))
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

const instant = "Mon 2006-01-02 15:04"

func (o *Report) week(p Resource) []string {
	rows := [][]string{{"", "00    03    06    09    12    15    18    21", "peak"}}
	for day := range 7 {
		var cells strings.Builder
		peaks := p.Week.Peaks[day*24 : (day+1)*24]
		for _, peak := range peaks {
			cells.WriteString(strings.Repeat(Column(peak, p.Limit, 0, 1), 2))
		}
		rows = append(rows, []string{o.Term.Zone.In(p.Week.Starts[day*24]).Format("Mon 02 Jan"), cells.String(), p.Format(slices.Max(peaks))})
	}
	return terminal.Table("rlr", rows)
}

func (o *Report) year(p Resource) []string {
	var rows [][]string
	for i, peak := range p.Year.Peaks {
		rows = append(rows, []string{o.Term.Zone.In(p.Year.Starts[i]).Format("  Jan 2006"), bar(peak, p.Limit, 48), p.Format(peak)})
	}
	return terminal.Table("rlr", rows)
}

func (o *Report) asked() string {
	first := o.firstDay()
	dates := fmt.Sprintf("from %s on", first)
	if !o.Term.End.IsZero() {
		dates = fmt.Sprintf("from %s to %s", first, o.Term.End)
	}
	if w := o.Window; w.Days != calendar.EveryDay || w.From != 0 || w.To != calendar.EndOfDay {
		return fmt.Sprintf("%s, %s %s-%s", dates, w.Days, w.From, w.To)
	}
	return dates + ", at all hours"
}

type jsonOutlook struct {
	At     time.Time       `json:"at"`
	Term   calendar.Term   `json:"term"`
	Window calendar.Window `json:"window"`
	Limits []jsonProspect  `json:"limits"`
}

type jsonProspect struct {
	Resource validator.Resource `json:"resource"`
	Scope    string             `json:"scope"`
	Name     string             `json:"name,omitempty"`
	Limit    json.Number        `json:"limit"`
	Peak     json.Number        `json:"peak"`
	At       time.Time          `json:"at"`
	Room     json.Number        `json:"room,omitempty"`
	RoomAt   time.Time          `json:"roomAt,omitzero"`
	Week     []jsonPeriod       `json:"week"`
	Year     []jsonPeriod       `json:"year"`
}

type jsonPeriod struct {
	From time.Time   `json:"from"`
	Peak json.Number `json:"peak"`
}

// MarshalJSON gives amounts in the units of bare numbers. A room is negative if
// the hours are oversold.
func (o *Report) MarshalJSON() ([]byte, error) {
	out := jsonOutlook{At: o.From.UTC().Truncate(time.Second), Term: o.Term, Window: o.Window, Limits: []jsonProspect{}}
	for _, p := range o.Limits {
		periods := func(s Series) (all []jsonPeriod) {
			for i, peak := range s.Peaks {
				all = append(all, jsonPeriod{s.Starts[i], p.Resource.Number(peak)})
			}
			return all
		}
		limit := jsonProspect{
			Resource: p.Resource, Scope: p.Scope, Name: p.Name, Limit: p.Resource.Number(p.Limit), Peak: p.Resource.Number(p.Peak), At: p.At,
			Week: periods(p.Week), Year: periods(p.Year),
		}
		if p.Room != nil {
			limit.Room = p.Resource.Number(p.Room.Most)
			limit.RoomAt = p.Room.At
		}
		out.Limits = append(out.Limits, limit)
	}
	return json.Marshal(out)
}
