package tui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/sales/capacity"
	"example.com/esla/internal/sales/quote"
)

// tallScreenHeight is the screen height from which the week's chart gets more than one line.
const tallScreenHeight = 34

// statusBar is the panel under the form. It shows whether the farm can carry the draft, the price, a gauge of the peak
// guaranteed bandwidth, and a chart of the week around that peak.
type statusBar struct {
	*assessment
	width int
	tall  bool
	// collapsed reduces the panel to a divider.
	collapsed bool
	// incomplete is true if a fault in the draft may keep one of its guarantees out of the totals.
	incomplete bool
}

// statusBar returns the status bar for the editor's current state.
func (e *editor) statusBar() statusBar {
	tall := e.height >= tallScreenHeight
	_, inPager := e.overlay.(*pager)
	return statusBar{
		assessment: e.assessment,
		width:      e.width,
		tall:       tall,
		collapsed:  inPager && !tall || !e.draft.Structured(),
		incomplete: slices.ContainsFunc(e.diagnostics, func(d diagnostic) bool { return d.uncounted }),
	}
}

func (s statusBar) draw() []string {
	if s.siteErr != nil {
		text := printable("The site cannot be read: " + s.siteErr.Error())
		return []string{drawDivider(styles.bad.Render(text), "", s.width)}
	}
	if s.collapsed || s.usage == nil && s.price == nil {
		return []string{drawDivider("", "", s.width)}
	}
	if s.usage == nil {
		return []string{drawDivider("", s.drawPrice(s.width), s.width)}
	}
	status := s.drawCapacityStatus()
	lines := []string{drawDivider(status, s.drawPrice(s.width-widthOf(status)), s.width), s.drawGauge()}
	if s.tall {
		return append(lines, s.drawTallWeek()...)
	}
	return append(lines, s.drawCompactWeek())
}

// drawCapacityStatus says whether the farm can carry its contracts and the draft.
func (s statusBar) drawCapacityStatus() string {
	switch {
	case len(s.oversold) > 0:
		first := s.oversold[0]
		text := fmt.Sprintf("Oversold: %s, by %s", first.Subject(), first.Format(first.Peak-first.Limit))
		return styles.bad.Bold(true).Render(printable(text))
	case s.incomplete || s.contract != nil && !s.contract.Countable():
		return styles.warning.Render("Not all of it can be counted yet")
	case s.contract != nil:
		return styles.good.Render("The farm can carry this")
	}
	return styles.good.Render("The farm can carry its contracts")
}

// drawPrice draws the monthly total, and the total for the quoted period too if the width allows.
func (s statusBar) drawPrice(width int) string {
	if errors.Is(s.priceErr, quote.ErrNoRates) {
		return styles.faint.Render("no rate card")
	}
	if s.price == nil {
		return ""
	}
	const margins = 7 // the divider's ends, and the spaces around its two labels
	monthly := styles.title.Render(s.amount(s.price.Monthly)) + styles.faint.Render(" a month")
	both := monthly + styles.faint.Render(", "+s.price.Total.String()+" "+s.quotedPeriod())
	if widthOf(both)+margins > width {
		return monthly
	}
	return both
}

// drawGauge draws a bar for the moment of the peak, followed by its figures. From the left, the bar shows what is sold
// to other contracts, the draft's share, and then what is oversold or free.
func (s statusBar) drawGauge() string {
	usage := s.usage
	figures := fmt.Sprintf("  %s of %s", styles.title.Render(usage.Format(usage.Peak)), usage.Format(usage.Limit))
	if usage.Peak > 0 {
		figures += styles.faint.Render(usage.zone.In(usage.At).Format(", Mon 2 Jan 15:04"))
	}
	const figuresWidth, legendWidth = 46, 28
	barWidth := max(s.width-8-figuresWidth, 16)
	if barWidth >= 2*legendWidth {
		barWidth -= legendWidth
		if usage.draftShare > 0 {
			figures += styles.draft.Render("   ▒ this draft " + usage.Format(usage.draftShare))
		}
	}

	// Each of these is the cell at which a segment ends. An excess or a share too small to show is given one cell.
	scale := max(usage.Peak, usage.Limit)
	peakEnd := capacity.Cells(usage.Peak, scale, barWidth)
	withinLimitEnd := capacity.Cells(min(usage.Peak, usage.Limit), scale, barWidth)
	if usage.Peak > usage.Limit {
		withinLimitEnd = min(withinLimitEnd, barWidth-1)
	}
	othersEnd := min(capacity.Cells(usage.Peak-usage.draftShare, scale, barWidth), withinLimitEnd)
	if usage.draftShare > 0 {
		othersEnd = max(min(othersEnd, peakEnd-1), 0)
	}
	bar := styles.sold.Render(strings.Repeat("█", othersEnd)) +
		styles.draft.Render(strings.Repeat("▒", withinLimitEnd-othersEnd)) +
		styles.bad.Render(strings.Repeat(capacity.OverLimitMark, peakEnd-withinLimitEnd)) +
		styles.faint.Render(strings.Repeat("·", barWidth-peakEnd))
	return " Peak  " + bar + figures
}

// weekLabel starts the bottom line of the week's chart.
const weekLabel = " Week  "

// drawCompactWeek draws the week's chart on one line, with each day's name before its hours.
func (s statusBar) drawCompactWeek() string {
	columns := s.columnsPerDay(len("Mon "))
	var line strings.Builder
	line.WriteString(weekLabel)
	for day := range 7 {
		line.WriteString(styles.faint.Render(s.usage.formatDay(day, "Mon")))
		line.WriteString(s.usage.drawDay(day, columns, 0, 1) + " ")
	}
	return line.String()
}

// drawTallWeek draws the week's chart on several lines, with the dates under it.
func (s statusBar) drawTallWeek() []string {
	const rows = 4
	columns := s.columnsPerDay(len(" "))
	margin := strings.Repeat(" ", len(weekLabel))
	lines := []string{""}
	for row := rows - 1; row >= 0; row-- {
		var line strings.Builder
		if row == 0 {
			line.WriteString(weekLabel)
		} else {
			line.WriteString(margin)
		}
		for day := range 7 {
			line.WriteString(s.usage.drawDay(day, columns, row, rows) + " ")
		}
		lines = append(lines, line.String())
	}
	var dates []string
	for day := range 7 {
		dates = append(dates, fitWidth(s.usage.formatDay(day, "Mon 2 Jan"), columns))
	}
	return append(lines, styles.faint.Render(margin+strings.Join(dates, " ")), "")
}

// columnsPerDay returns the most chart columns that fit in a day's width, less the reserved columns, such that each
// column stands for a whole number of hours.
func (s statusBar) columnsPerDay(reserved int) int {
	available := (s.width-len(weekLabel))/7 - reserved
	columns := 24
	for columns > available || 24%columns != 0 {
		columns--
	}
	return columns
}

// formatDay formats one of the seven charted days with a time layout.
func (u *bandwidthUsage) formatDay(day int, layout string) string {
	return u.zone.In(u.firstDay.Add(0, day).Start(u.zone)).Format(layout)
}

// drawDay draws one row of one day in a chart that is rows high. Row 0 is the bottom.
func (u *bandwidthUsage) drawDay(day, columns, row, rows int) string {
	hoursPerColumn := 24 / columns
	var cells strings.Builder
	for column := range columns {
		hour := day*24 + column*hoursPerColumn
		cells.WriteString(u.drawCell(hour, hour+hoursPerColumn, row, rows))
	}
	return cells.String()
}

// drawCell draws one cell of the chart, for the hours in [from, until). The cell has the draft's colour if the draft
// makes it fuller.
func (u *bandwidthUsage) drawCell(from, until, row, rows int) string {
	sold := slices.Max(u.hourly[from:until])
	soldToOthers := slices.Max(u.hourlyWithoutDraft[from:until])
	cell := capacity.Column(sold, u.Limit, row, rows)
	switch {
	case sold > u.Limit:
		return styles.bad.Render(cell)
	case sold == 0:
		return styles.faint.Render(cell)
	case cell != capacity.Column(soldToOthers, u.Limit, row, rows):
		return styles.draft.Render(cell)
	}
	return styles.sold.Render(cell)
}
