package tui

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"example.com/esla/internal/base/terminal"
)

// styles keeps to the terminal's own sixteen colours, so that it suits any theme.
// Nothing is told by colour alone.
var styles = struct {
	plain, faint, title, heading, accent, focus, selected, key, good, warning, bad, sold, own lipgloss.Style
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
	own:      lipgloss.NewStyle().Foreground(lipgloss.Cyan),
}

// canvas is some styled lines, and where the cursor is in them, if anywhere.
type canvas struct {
	lines  []string
	cursor *tea.Position
}

func (c *canvas) add(lines ...string) { c.lines = append(c.lines, lines...) }

// addInput adds a line that ends in text under edit, scrolled to keep its cursor in view.
func (c *canvas) addInput(lead string, input textinput.Model, width int) {
	text := []rune(input.Value())
	room := width - widthOf(lead) - 1
	before := clean(string(text[:input.Position()]))
	after := clean(string(text[input.Position():]))
	if hidden := widthOf(before) - room; hidden > 0 {
		before = ansi.TruncateLeft(before, hidden+2, "…")
	}
	c.cursor = &tea.Position{X: widthOf(lead + before), Y: len(c.lines)}
	c.add(lead + before + after)
}

// above puts another canvas under this one.
func (c canvas) above(lower canvas) canvas {
	if lower.cursor != nil {
		c.cursor = &tea.Position{X: lower.cursor.X, Y: lower.cursor.Y + len(c.lines)}
	}
	c.add(lower.lines...)
	return c
}

// beside puts another canvas of the same height to the right of this one.
func (c canvas) beside(gutter string, right canvas) canvas {
	if right.cursor != nil {
		c.cursor = &tea.Position{X: right.cursor.X + widthOf(c.lines[0]+gutter), Y: right.cursor.Y}
	}
	for i := range c.lines {
		c.lines[i] += gutter + right.lines[i]
	}
	return c
}

// window cuts out exactly a width and a height, moving its top as little as will
// show some lines. Its last column says if there is more above or below.
func (c canvas) window(top *int, from, to, width, height int) canvas {
	height = max(height, 1)
	*top = max(min(max(*top, to-height), from, len(c.lines)-height), 0)
	var out canvas
	for i := *top; i < *top+height; i++ {
		line := ""
		more := " "
		if i < len(c.lines) {
			line = c.lines[i]
		}
		if i == *top && i > 0 {
			more = styles.accent.Render("↑")
		} else if i == *top+height-1 && i < len(c.lines)-1 {
			more = styles.accent.Render("↓")
		}
		out.add(fit(line, width-1) + more)
	}
	if c.cursor != nil {
		out.cursor = &tea.Position{X: c.cursor.X, Y: c.cursor.Y - *top}
	}
	return out
}

func widthOf(text string) int { return ansi.StringWidth(text) }

// clean makes a user's text safe to draw, on one line.
func clean(text string) string {
	return terminal.Printable(strings.NewReplacer("\t", " ", "\n", " ").Replace(text))
}

// fit cuts or pads a line to a width.
func fit(line string, width int) string {
	line = ansi.Truncate(line, max(width, 0), "…")
	return line + strings.Repeat(" ", max(width-widthOf(line), 0))
}

// spread puts two texts at the ends of a line. The left one gives way.
func spread(left, right string, width int) string { return fit(left, width-widthOf(right)) + right }

func wrap(text string, width int) []string {
	return strings.Split(ansi.Wrap(clean(text), max(width, 1), ""), "\n")
}

func indented(indent string, lines []string) []string {
	for i := range lines {
		lines[i] = indent + lines[i]
	}
	return lines
}

func painted(style lipgloss.Style, lines []string) []string {
	for i := range lines {
		lines[i] = style.Render(lines[i])
	}
	return lines
}

func drawTabs(titles []string, current int, between string) string {
	drawn := make([]string, len(titles))
	for i, title := range titles {
		drawn[i] = styles.faint.Render(title)
		if i == current {
			drawn[i] = styles.focus.Render("[" + title + "]")
		}
	}
	return strings.Join(drawn, styles.faint.Render(between))
}
