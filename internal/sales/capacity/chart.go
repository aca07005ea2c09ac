package capacity

import "strings"

// Over marks an amount past its limit, in a way that needs no colour.
const Over = "!"

// eighths rounds up, so that a little is never drawn as nothing.
func eighths(amount, whole int64, cells int) int {
	if amount <= 0 {
		return 0
	}
	if amount >= whole {
		return 8 * cells
	}
	return min(int(float64(amount)/float64(whole)*float64(8*cells)+0.999), 8*cells)
}

// Column draws one cell of an upright bar that is some rows high, counted from
// the bottom. A full bar is the limit.
func Column(amount, limit int64, row, rows int) string {
	switch filled := eighths(amount, limit, rows) - 8*row; {
	case amount > limit && row == rows-1:
		return Over
	case filled <= 0 && row == 0:
		return "·"
	default:
		return string([]rune(" ▁▂▃▄▅▆▇█")[min(max(filled, 0), 8)])
	}
}

// Cells gives how much of a width an amount fills, in whole cells.
func Cells(amount, whole int64, width int) int { return (eighths(amount, whole, width) + 7) / 8 }

func bar(amount, limit int64, width int) string {
	filled := Cells(amount, limit, width)
	if amount > limit {
		return strings.Repeat("█", width-1) + Over
	}
	return strings.Repeat("█", filled) + strings.Repeat("·", width-filled)
}
