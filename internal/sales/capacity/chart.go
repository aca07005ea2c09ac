package capacity

import "strings"

// OverLimitMark is the character that marks an amount above its limit, so that charts need no colour.
const OverLimitMark = "!"

// eighths returns how many eighths of a cell an amount fills, in a bar of some cells that whole would fill.
// It rounds up, so that a small amount is never drawn as nothing.
func eighths(amount, whole int64, cells int) int {
	if amount <= 0 {
		return 0
	}
	if amount >= whole {
		return 8 * cells
	}
	return min(int(float64(amount)/float64(whole)*float64(8*cells)+0.999), 8*cells)
}

// Column returns the character for one row of a vertical bar. The bar is rows high when the amount
// equals the limit, and row 0 is at the bottom.
func Column(amount, limit int64, row, rows int) string {
	filled := eighths(amount, limit, rows) - 8*row
	switch {
	case amount > limit && row == rows-1:
		return OverLimitMark
	case filled <= 0 && row == 0:
		return "·"
	}
	blocks := []rune(" ▁▂▃▄▅▆▇█")
	return string(blocks[min(max(filled, 0), 8)])
}

// Cells returns how many cells an amount fills, rounded up, in a bar of some width that whole would fill.
func Cells(amount, whole int64, width int) int { return (eighths(amount, whole, width) + 7) / 8 }

// horizontalBar returns a bar that is full when the amount equals the limit.
func horizontalBar(amount, limit int64, width int) string {
	if amount > limit {
		return strings.Repeat("█", width-1) + OverLimitMark
	}
	filled := Cells(amount, limit, width)
	return strings.Repeat("█", filled) + strings.Repeat("·", width-filled)
}
