package tui

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"example.com/esla/internal/base/terminal"
)

// styles uses only the terminal's sixteen palette colours, so the editor suits any theme. No information is conveyed
// by colour alone.
var styles = struct {
	plain, faint, title, heading, accent, focus, selected, key lipgloss.Style
	good, warning, bad                                         lipgloss.Style
	// sold and draft are for bandwidth that is guaranteed to other contracts, and to the draft.
	sold, draft lipgloss.Style
}{
	faint:    lipgloss.NewStyle().Faint(true),
	title:    lipgloss.NewStyle().Bold(true),
	heading:  lipgloss.NewStyle().Bold(true).Foreground(lipgloss.Blue),
	accent:   lipgloss.NewStyle().Foreground(lipgloss.Cyan),
	focus:    lipgloss.NewStyle().Bold(true).Foreground(lipgloss.Cyan),
	selected: lipgloss.NewStyle().Reverse(true).Foreground(lipgloss.Cyan),
	key:      lipgloss.NewStyle().Bold(true),
	good:     lipgloss.NewStyle().Foreground(lipgloss.Green),
	warning:  lipgloss.NewStyle().Foreground(lipgloss.Yellow),
	bad:      lipgloss.NewStyle().Foreground(lipgloss.Red),
	sold:     lipgloss.NewStyle().Foreground(lipgloss.Blue),
	draft:    lipgloss.NewStyle().Foreground(lipgloss.Cyan),
}

// canvas is a block of styled lines, from which the screen is composed.
type canvas struct {
	lines []string
	// cursor is the terminal cursor's position within the block, or nil if the block does not have the cursor.
	cursor *tea.Position
}

func (c *canvas) add(lines ...string) { c.lines = append(c.lines, lines...) }

// addInput adds a line with a prefix and a text input, which is scrolled sideways to keep its cursor in view.
func (c *canvas) addInput(prefix string, input textinput.Model, width int) {
	text := []rune(input.Value())
	available := width - widthOf(prefix) - 1
	before := printable(string(text[:input.Position()]))
	after := printable(string(text[input.Position():]))
	if overflow := widthOf(before) - available; overflow > 0 {
		before = ansi.TruncateLeft(before, overflow+2, "…")
	}
	c.cursor = &tea.Position{X: widthOf(prefix + before), Y: len(c.lines)}
	c.add(prefix + before + after)
}

// above returns c with another canvas joined under it.
func (c canvas) above(lower canvas) canvas {
	if lower.cursor != nil {
		c.cursor = &tea.Position{X: lower.cursor.X, Y: lower.cursor.Y + len(c.lines)}
	}
	c.add(lower.lines...)
	return c
}

// beside returns c with a gutter, and another canvas of the same height, joined to its right.
func (c canvas) beside(gutter string, right canvas) canvas {
	if right.cursor != nil {
		c.cursor = &tea.Position{X: right.cursor.X + widthOf(c.lines[0]+gutter), Y: right.cursor.Y}
	}
	for i := range c.lines {
		c.lines[i] += gutter + right.lines[i]
	}
	return c
}

// viewport returns a part of c that has exactly the given width and height, and starts at line *top. It first moves
// *top as little as is needed to show the lines in [from, to). An arrow in the last column shows that there are more
// lines above or below.
func (c canvas) viewport(top *int, from, to, width, height int) canvas {
	height = max(height, 1)
	*top = max(*top, to-height)
	*top = min(*top, from, len(c.lines)-height)
	*top = max(*top, 0)
	bottom := *top + height - 1
	var visible canvas
	for i := *top; i <= bottom; i++ {
		line := ""
		if i < len(c.lines) {
			line = c.lines[i]
		}
		arrow := " "
		if i == *top && i > 0 {
			arrow = styles.accent.Render("↑")
		} else if i == bottom && i < len(c.lines)-1 {
			arrow = styles.accent.Render("↓")
		}
		visible.add(fitWidth(line, width-1) + arrow)
	}
	if c.cursor != nil {
		visible.cursor = &tea.Position{X: c.cursor.X, Y: c.cursor.Y - *top}
	}
	return visible
}

// widthOf returns the number of terminal columns that a styled text takes.
func widthOf(text string) int { return ansi.StringWidth(text) }

// printable returns text from a document in a form that is safe to draw on one line.
func printable(text string) string {
	return terminal.Printable(strings.NewReplacer("\t", " ", "\n", " ").Replace(text))
}

// fitWidth truncates or pads a line to exactly the given width.
func fitWidth(line string, width int) string {
	line = ansi.Truncate(line, max(width, 0), "…")
	return line + strings.Repeat(" ", max(width-widthOf(line), 0))
}

// justify returns a line with a text at each end. If both do not fit, the left text is truncated.
func justify(left, right string, width int) string {
	return fitWidth(left, width-widthOf(right)) + right
}

// wrap breaks text into printable lines of at most the given width.
func wrap(text string, width int) []string {
	return strings.Split(ansi.Wrap(printable(text), max(width, 1), ""), "\n")
}

// indentLines indents each line in place, and returns the lines.
func indentLines(indent string, lines []string) []string {
	for i := range lines {
		lines[i] = indent + lines[i]
	}
	return lines
}

// styleLines styles each line in place, and returns the lines.
func styleLines(style lipgloss.Style, lines []string) []string {
	for i := range lines {
		lines[i] = style.Render(lines[i])
	}
	return lines
}

// drawTabs draws titles on one line, with the current title highlighted.
func drawTabs(titles []string, current int, separator string) string {
	drawn := make([]string, len(titles))
	for i, title := range titles {
		if i == current {
			drawn[i] = styles.focus.Render("[" + title + "]")
		} else {
			drawn[i] = styles.faint.Render(title)
		}
	}
	return strings.Join(drawn, styles.faint.Render(separator))
}

// drawDivider draws a horizontal line, with an optional label near each end.
func drawDivider(left, right string, width int) string {
	line := func(n int) string { return styles.faint.Render(strings.Repeat("─", max(n, 0))) }
	if right != "" {
		right = " " + right + " " + line(1)
	}
	if left != "" {
		left = line(1) + " " + ansi.Truncate(left, width-widthOf(right)-4, "…") + " "
	}
	return left + line(width-widthOf(left+right)) + right
}

// cursorMarker returns the three columns that start a row of a form or a menu, and the style of the row's label.
func cursorMarker(focused bool) (string, lipgloss.Style) {
	if focused {
		return " " + styles.accent.Render("▸") + " ", styles.focus
	}
	return "   ", styles.plain
}
