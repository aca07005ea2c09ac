package whatif

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/base/terminal"
)

// table is shown both as text and as HTML. Its first row is the header. Its first Labels columns hold words, and the
// others figures.
type table struct {
	Labels int
	Rows   [][]string
}

func newTable(labels int, header ...string) *table {
	return &table{Labels: labels, Rows: [][]string{header}}
}

func (t *table) addRow(cells ...string) { t.Rows = append(t.Rows, cells) }

func (t *table) isEmptyColumn(column int) bool {
	return !slices.ContainsFunc(t.Rows[1:], func(row []string) bool { return row[column] != "" })
}

// trimmed removes the empty columns. It returns nil if no figures are left.
func (t *table) trimmed() *table {
	for column := range slices.Backward(t.Rows[0]) {
		if !t.isEmptyColumn(column) {
			continue
		}
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], column, column+1)
		}
		if column < t.Labels {
			t.Labels--
		}
	}
	if len(t.Rows[0]) <= t.Labels {
		return nil
	}
	return t
}

func (t *table) text() string {
	alignment := strings.Repeat("l", t.Labels) + strings.Repeat("r", len(t.Rows[0])-t.Labels)
	return strings.Join(terminal.Table(alignment, t.Rows), "\n")
}

// formatEstimate formats a mean to three significant figures, or up to five if its margin is small enough. It
// returns "" for zero.
func formatEstimate(e simulate.Estimate, unit string) string {
	if e == (simulate.Estimate{}) {
		return ""
	}
	decimals := 2 - int(math.Floor(math.Log10(max(math.Abs(e.Mean), e.Margin))))
	if e.Margin > 1e-9 {
		marginDecimals := -int(math.Floor(math.Log10(e.Margin)))
		decimals = min(max(decimals, marginDecimals), decimals+2)
	}
	decimals = min(max(decimals, 0), 9)
	mean := strconv.FormatFloat(e.Mean, 'f', decimals, 64)
	margin := strconv.FormatFloat(e.Margin, 'f', decimals, 64)
	if strings.Trim(margin, "0.") == "" {
		return mean + unit
	}
	return mean + " ± " + margin + unit
}

func formatNumber(e simulate.Estimate) string { return formatEstimate(e, "") }

func formatPercent(e simulate.Estimate) string { return formatEstimate(scaled(e, 100), "%") }

func formatSeconds(e simulate.Estimate) string {
	if e.Mean < 1 {
		return formatEstimate(scaled(e, 1000), " ms")
	}
	return formatEstimate(e, " s")
}

func scaled(e simulate.Estimate, factor float64) simulate.Estimate {
	return simulate.Estimate{Mean: e.Mean * factor, Margin: e.Margin * factor}
}
