package terminal

import (
	"strings"

	"github.com/mattn/go-runewidth"
)

// Table returns rows of cells as aligned, printable lines. align has an l (left) or an r (right) for each column. A
// column with no text is left out.
func Table(align string, rows [][]string) []string {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(Printable(cell)))
		}
	}
	lines := make([]string, len(rows))
	for n, row := range rows {
		var cells []string
		for i, cell := range row {
			cell = Printable(cell)
			switch {
			case widths[i] == 0:
			case align[i] == 'r':
				cells = append(cells, runewidth.FillLeft(cell, widths[i]))
			default:
				cells = append(cells, runewidth.FillRight(cell, widths[i]))
			}
		}
		lines[n] = strings.TrimRight(strings.Join(cells, "  "), " ")
	}
	return lines
}
