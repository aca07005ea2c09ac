package tui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/sales/capacity"
	"example.com/esla/internal/sales/quote"
)

// roomyHeight is the height from which the week gets more than one line.
const roomyHeight = 34

// drawDesk shows whether the farm can carry the draft, when it is fullest, and the price.
func (e *editor) drawDesk() []string {
	v := e.assessment
	_, reading := e.overlay.(*pager)
	switch {
	case v.trouble != nil:
		return []string{e.drawRule(styles.bad.Render(clean("The site cannot be read: "+v.trouble.Error())), "")}
	case v.gauge == nil || reading && e.height < roomyHeight || !e.draft.Structured():
		return []string{e.drawRule("", "")}
	}
	return append([]string{e.drawRule(e.drawFit(), v.drawPrice()), e.drawGauge(v.gauge)}, e.drawWeek(v.gauge)...)
}

func (e *editor) drawFit() string {
	switch v := e.assessment; {
	case len(v.over) > 0:
		c := v.over[0]
		return styles.bad.Bold(true).Render(clean(fmt.Sprintf("Oversold: %s, by %s", c.Subject(), c.Format(c.Peak-c.Limit))))
	case v.contract != nil && !v.contract.Countable() || slices.ContainsFunc(e.diagnostics, func(r diagnostic) bool { return r.uncounted }):
		return styles.warning.Render("Not all of it can be counted yet")
	case v.contract != nil:
		return styles.good.Render("The farm can carry this")
	}
	return styles.good.Render("The farm can carry its contracts")
}

func (v *assessment) drawPrice() string {
	switch {
	case errors.Is(v.unpriced, quote.ErrNoRates):
		return styles.faint.Render("no rate card")
	case v.price == nil:
		return ""
	case v.price.Period.WholeTerm:
		return styles.title.Render(v.price.Currency+" "+v.price.Total.String()) + styles.faint.Render(" for the term")
	}
	return styles.title.Render(v.price.Currency+" "+v.price.Total.String()) + styles.faint.Render(" for a year")
}

// drawGauge has what is sold to others, then the draft, then what is free or over.
func (e *editor) drawGauge(g *gauge) string {
	figures := fmt.Sprintf("  %s of %s", styles.title.Render(g.Format(g.Peak)), g.Format(g.Limit))
	if g.Peak > 0 {
		figures += styles.faint.Render(g.zone.In(g.At).Format(", Mon 2 Jan 15:04"))
	}
	const figuresWidth, keyWidth = 46, 28
	width := max(e.width-8-figuresWidth, 16)
	whole := max(g.Peak, g.Limit)
	if width >= 2*keyWidth {
		width -= keyWidth
		if g.own > 0 {
			figures += styles.own.Render("   ▒ this draft " + g.Format(g.own))
		}
	}
	all := capacity.Cells(g.Peak, whole, width)
	within := capacity.Cells(min(g.Peak, g.Limit), whole, width)
	if g.Peak > g.Limit {
		within = min(within, width-1)
	}
	others := min(capacity.Cells(g.Peak-g.own, whole, width), within)
	if g.own > 0 {
		others = max(min(others, all-1), 0)
	}
	return " Peak  " + styles.sold.Render(strings.Repeat("█", others)) + styles.own.Render(strings.Repeat("▒", within-others)) +
		styles.bad.Render(strings.Repeat(capacity.Over, all-within)) + styles.faint.Render(strings.Repeat("·", width-all)) + figures
}

// drawWeek has each day's name beside its hours on one line, or under a taller chart.
func (e *editor) drawWeek(g *gauge) []string {
	rows := 1
	room := (e.width-7)/7 - 4
	if e.height >= roomyHeight {
		rows = 4
		room = (e.width-7)/7 - 1
	}
	perDay := 24
	for perDay > room || 24%perDay != 0 {
		perDay--
	}
	lines := slices.Repeat([]string{"       "}, rows)
	lines[rows-1] = " Week  "
	names := []string{"      "}
	for day := range 7 {
		date := g.first.Add(0, day).Start(g.zone)
		names = append(names, fit(g.zone.In(date).Format("Mon 2 Jan"), perDay))
		for row := range rows {
			line := &lines[rows-1-row]
			if rows == 1 {
				*line += styles.faint.Render(g.zone.In(date).Format("Mon"))
			}
			for hour := day * 24; hour < (day+1)*24; hour += 24 / perDay {
				*line += g.drawColumn(hour, hour+24/perDay, row, rows)
			}
			*line += " "
		}
	}
	if rows == 1 {
		return lines
	}
	return slices.Concat([]string{""}, lines, []string{styles.faint.Render(strings.Join(names, " ")), ""})
}

// drawColumn has the draft's colour where the draft makes a cell fuller.
func (g *gauge) drawColumn(from, until, row, rows int) string {
	sold := slices.Max(g.week[from:until])
	others := slices.Max(g.others[from:until])
	cell := capacity.Column(sold, g.Limit, row, rows)
	switch {
	case sold > g.Limit:
		return styles.bad.Render(cell)
	case sold == 0:
		return styles.faint.Render(cell)
	case cell != capacity.Column(others, g.Limit, row, rows):
		return styles.own.Render(cell)
	}
	return styles.sold.Render(cell)
}
