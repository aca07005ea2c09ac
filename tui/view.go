package tui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
)

// The editor needs a terminal of at least this size.
const (
	minWidth  = 60
	minHeight = 18
)

// View implements tea.Model. It draws the whole screen.
func (e *editor) View() tea.View {
	screen := e.drawScreen()
	for i, line := range screen.lines {
		screen.lines[i] = fitWidth(line, e.width)
	}
	view := tea.NewView(strings.Join(screen.lines, "\n"))
	view.AltScreen = true
	if screen.cursor != nil {
		view.Cursor = tea.NewCursor(screen.cursor.X, screen.cursor.Y)
	}
	return view
}

// drawScreen draws, from the top: the title, the form or an overlay, the help, the status bar and the key hints.
func (e *editor) drawScreen() canvas {
	if e.width < minWidth || e.height < minHeight {
		text := fmt.Sprintf("The editor needs %d columns and %d rows. Nothing is lost.", minWidth, minHeight)
		return canvas{lines: wrap(text, e.width)}
	}
	const headerHeight = 2
	footer := canvas{lines: slices.Concat(e.drawHelp(), e.statusBar().draw(), e.drawKeys())}
	body := e.drawBody(e.height - headerHeight - len(footer.lines))
	// The header is drawn after the body, because its breadcrumb depends on how far the body has scrolled.
	header := canvas{lines: []string{e.drawTitle(), e.drawSteps()}}
	return header.above(body).above(footer)
}

// drawBody draws the overlay, the guided step, or the outline beside the current page.
func (e *editor) drawBody(height int) canvas {
	if e.overlay != nil {
		body := e.overlay.draw(e, e.width, height)
		body.lines = body.lines[:height]
		return body
	}
	if e.guided {
		form := e.drawForm(e.formWidth(), height-1)
		heading := " " + styles.title.Render(e.draft.Model.Steps[e.step].Help) + "  " + e.drawBreadcrumb()
		return canvas{lines: []string{heading}}.above(form)
	}
	outline := e.drawOutline(e.outlineWidth(), height)
	form := e.drawForm(e.formWidth(), height)
	return outline.beside(styles.faint.Render("│"), form)
}

func (e *editor) outlineWidth() int { return min(max(e.width*3/10, 20), 38) }

func (e *editor) formWidth() int {
	if e.guided {
		return e.width
	}
	return e.width - e.outlineWidth() - 1
}

// drawTitle draws the first line: the file's name and state, and a count of its diagnostics.
func (e *editor) drawTitle() string {
	state := e.Kind.Noun()
	if e.assessment.published() {
		state = "published " + state
	}
	if e.draft.DiffersFromFile() {
		state += ", not saved"
	}
	validity := styles.good.Render("✓ valid")
	if !e.draft.Structured() {
		validity = styles.bad.Render("✗ cannot be read")
	} else if len(e.diagnostics) > 0 {
		style, mark := severityMark(e.diagnostics...)
		validity = style.Render(mark + " " + countSummary(e.diagnostics))
	}
	name := styles.title.Render(printable(filepath.Base(e.File)))
	title := " " + styles.focus.Render("esla") + "  " + name + "  " + styles.faint.Render(state)
	return justify(title, " "+validity+" ", e.width)
}

// severityMark returns the style and the symbol for the most severe of the diagnostics, or a space if there are none.
func severityMark(diagnostics ...diagnostic) (lipgloss.Style, string) {
	switch {
	case slices.ContainsFunc(diagnostics, func(d diagnostic) bool { return !d.warning && !d.blank }):
		return styles.bad, "✗"
	case slices.ContainsFunc(diagnostics, func(d diagnostic) bool { return d.blank }):
		return styles.warning, "*"
	case len(diagnostics) > 0:
		return styles.warning, "!"
	}
	return styles.plain, " "
}

// drawSteps draws the second line: the steps of the guided path, or else the breadcrumb.
func (e *editor) drawSteps() string {
	if !e.guided {
		return drawDivider("", e.drawBreadcrumb(), e.width)
	}
	step := e.step
	if m, ok := e.overlay.(*menu); ok && m.isReview {
		step = len(e.draft.Model.Steps)
	}
	// On a narrow screen, earlier steps make way for the current step and the next.
	const separator = " › "
	const margins = 7 // the ends of the divider, the brackets and an ellipsis
	titles := e.stepTitles()
	for step > 0 && widthOf(strings.Join(titles[:min(step+2, len(titles))], separator)) > e.width-margins {
		titles = titles[1:]
		step--
	}
	return drawDivider(drawTabs(titles, step, separator), "", e.width)
}

// drawBreadcrumb names the items that contain the cursor. It returns "" until the form has scrolled, because the
// items' headings are in view until then.
func (e *editor) drawBreadcrumb() string {
	if e.overlay != nil || e.formTop == 0 || isButton(e.currentRow()) {
		return ""
	}
	breadcrumb := printable(e.draft.Breadcrumb(e.cursorPath()))
	return styles.faint.Render(ansi.Truncate(breadcrumb, e.width-6, "…"))
}

// drawHelp draws a divider and two lines, with the last key's message or else help for the cursor's row. Under an
// overlay it draws nothing unless there is a message.
func (e *editor) drawHelp() []string {
	var text string
	style := styles.faint
	switch {
	case e.message.isError:
		text = "✗ " + strings.TrimSuffix(e.message.text, ".") + "."
		style = styles.bad
	case e.message.text != "":
		text = e.message.text
		style = styles.good
	case e.overlay != nil:
		return nil
	case e.inOutline:
		text = e.draft.At(e.page).Place.Help
	default:
		text = e.helpFor(e.currentRow())
	}
	lines := wrap(strings.ReplaceAll(text, "`", ""), e.width-2)
	if len(lines) > 2 {
		lines = []string{lines[0], lines[1] + "…"}
	} else if len(lines) < 2 {
		lines = append(lines, "")
	}
	lines = indentLines(" ", styleLines(style, lines))
	return append([]string{drawDivider("", "", e.width)}, lines...)
}

// helpFor returns a row's help. For a field, it adds what the house model allows, and an example of a unit.
func (e *editor) helpFor(row draft.Row) string {
	if row.Kind == draft.Unknown {
		return "The format has no place for this. Enter renames or deletes it."
	}
	help := row.Help
	if row.Kind != draft.Field {
		return help
	}
	if grade, ok := e.draft.House.Grade(row.Value()); ok && row.Place.Refers == schema.AGrade {
		help = strings.TrimSpace(grade.Description + " " + help)
	}
	if allowed := e.draft.House.Range(row.Place); allowed != "" {
		help += " The house allows " + allowed + "."
	}
	valueType := e.draft.TypeOf(row.Part)
	example := e.draft.ExampleOf(row.Part)
	hasUnitExample := example != "" && valueType.HasUnits() && !strings.HasSuffix(example, "%")
	if hasUnitExample && row.Value() != "" && !e.draft.HasChoices(row.Part) {
		help += " Give the unit, as in " + example + "."
	}
	return help
}

// drawKeys draws the key hints: one line under an overlay, and two lines under the form.
func (e *editor) drawKeys() []string {
	if e.overlay != nil {
		return []string{drawHints(e.overlay.hints(), e.width)}
	}
	var primary []hint
	for _, b := range primaryBindings() {
		primary = append(primary, b.hint)
	}
	return []string{drawHints(e.contextHints(), e.width), drawHints(primary, e.width)}
}

// contextHints lists the keys that are useful at the cursor, most important first.
func (e *editor) contextHints() (hints []hint) {
	add := func(key, action string) { hints = append(hints, hint{key: key, action: action}) }
	row := e.currentRow()
	switch {
	case e.inOutline:
		add("↑↓", "move")
		add("Enter", "edit")
	case row.Kind == draft.Variant || row.Kind == draft.Field && e.draft.HasChoices(row.Part):
		add("Enter", "next")
		add("←→ Space", "choose")
	case row.Kind == draft.Field || row.Kind == draft.Fact:
		add("Enter", "next")
	default:
		add("Enter", "do it")
	}
	if e.guided {
		add("PgDn", "next step")
	} else if !e.inOutline {
		add("Esc", "outline")
	}
	add("^N", "add")
	if e.clipboard != nil {
		add("^V", "paste")
	}
	if item, ok := e.draft.Item(e.cursorPath()); ok {
		add("^D", "delete "+draft.ItemNoun(item.Place))
		add("^K", "copy")
		if item.Place.Repeats {
			add("⇧↑↓", "reorder")
		}
	}
	if e.guided {
		add("PgUp", "back")
		add("Esc", "outline")
	}
	add("^T", "to fix")
	return hints
}

// drawHints draws hints on one line, and skips each hint that does not fit.
func drawHints(hints []hint, width int) (line string) {
	for _, h := range hints {
		longer := line + " " + styles.key.Render(h.key) + " " + styles.faint.Render(h.action) + " "
		if widthOf(longer) <= width+1 { // the last space is trimmed
			line = longer
		}
	}
	return strings.TrimSuffix(line, " ")
}
