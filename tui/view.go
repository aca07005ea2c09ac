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

const leastWidth, leastHeight = 60, 18

// View draws the screen: a title, the form or what covers it, help, the farm, and the keys.
func (e *editor) View() tea.View {
	screen := canvas{lines: wrap(fmt.Sprintf("The editor needs %d columns and %d rows. Nothing is lost.", leastWidth, leastHeight), e.width)}
	if e.width >= leastWidth && e.height >= leastHeight {
		const headHeight = 2
		foot := canvas{lines: slices.Concat(e.drawHelp(), e.drawDesk(), e.drawKeys())}
		body := e.drawBody(e.height - headHeight - len(foot.lines))
		screen = canvas{lines: []string{e.drawTitle(), e.drawSteps()}}.above(body).above(foot)
	}
	for i, line := range screen.lines {
		screen.lines[i] = fit(line, e.width)
	}
	view := tea.NewView(strings.Join(screen.lines, "\n"))
	view.AltScreen = true
	if screen.cursor != nil {
		view.Cursor = tea.NewCursor(screen.cursor.X, screen.cursor.Y)
	}
	return view
}

func (e *editor) drawBody(height int) canvas {
	switch {
	case e.overlay != nil:
		body := e.overlay.draw(e, e.width, height)
		body.lines = body.lines[:height]
		return body
	case e.guided:
		form := e.drawForm(e.width, height-1)
		head := canvas{lines: []string{" " + styles.title.Render(e.draft.Model.Steps[e.step].Help) + "  " + e.drawTrail()}}
		return head.above(form)
	}
	outlineWidth := min(max(e.width*3/10, 20), 38)
	return e.drawOutline(outlineWidth, height).beside(styles.faint.Render("│"), e.drawForm(e.width-outlineWidth-1, height))
}

func (e *editor) drawTitle() string {
	state := e.Kind.Noun()
	if e.assessment.published() {
		state = "published " + state
	}
	if e.draft.Unsaved() {
		state += ", not saved"
	}
	status := styles.good.Render("✓ valid")
	switch {
	case !e.draft.Structured():
		status = styles.bad.Render("✗ cannot be read")
	case len(e.diagnostics) > 0:
		style, mark := markOf(e.diagnostics)
		status = style.Render(mark + " " + countSummary(e.diagnostics))
	}
	return spread(" "+styles.focus.Render("esla")+"  "+styles.title.Render(clean(filepath.Base(e.File)))+"  "+styles.faint.Render(state), " "+status+" ", e.width)
}

// markOf gives the sign for the gravest of some diagnostics.
func markOf(diagnostics []diagnostic) (lipgloss.Style, string) {
	switch {
	case slices.ContainsFunc(diagnostics, func(r diagnostic) bool { return !r.warning && !r.blank }):
		return styles.bad, "✗"
	case slices.ContainsFunc(diagnostics, func(r diagnostic) bool { return r.blank }):
		return styles.warning, "*"
	case len(diagnostics) > 0:
		return styles.warning, "!"
	}
	return styles.plain, " "
}

func (e *editor) drawSteps() string {
	if !e.guided {
		return e.drawRule("", e.drawTrail())
	}
	step := e.step
	if m, is := e.overlay.(*menu); is && m.isReview {
		step = len(e.draft.Model.Steps)
	}
	return e.drawRule(drawTabs(e.stepTitles(), step, " › "), "")
}

// drawTrail says which items the cursor is in, once their headings have scrolled away.
func (e *editor) drawTrail() string {
	if e.overlay != nil || e.formTop == 0 || e.row().Kind == onward {
		return ""
	}
	return styles.faint.Render(ansi.Truncate(clean(e.draft.Trail(e.here())), e.width-6, "…"))
}

// drawRule draws a line across the screen, with a text let into each end.
func (e *editor) drawRule(left, right string) string {
	line := func(n int) string { return styles.faint.Render(strings.Repeat("─", max(n, 0))) }
	if right != "" {
		right = " " + right + " " + line(1)
	}
	if left != "" {
		left = line(1) + " " + ansi.Truncate(left, e.width-widthOf(right)-4, "…") + " "
	}
	return left + line(e.width-widthOf(left+right)) + right
}

func (e *editor) drawHelp() []string {
	var text string
	style := styles.faint
	switch row := e.row(); {
	case e.notice.bad:
		text = "✗ " + strings.TrimSuffix(e.notice.text, ".") + "."
		style = styles.bad
	case e.notice.text != "":
		text = e.notice.text
		style = styles.good
	case e.overlay != nil:
		return nil
	case e.inOutline:
		text = e.draft.At(e.page).Place.Help
	default:
		text = e.helpOn(row)
	}
	lines := wrap(strings.ReplaceAll(text, "`", ""), e.width-2)
	if len(lines) > 2 {
		lines[1] += "…"
	}
	return append([]string{e.drawRule("", "")}, indented(" ", painted(style, append(lines, "")[:2]))...)
}

func (e *editor) helpOn(row draft.Row) string {
	switch row.Kind {
	case draft.Stray:
		return "The format has no place for this. Enter renames or deletes it."
	case draft.Field:
	default:
		return row.Help
	}
	help := row.Help
	if grade, known := e.draft.House.Grade(row.Value()); known && row.Place.Refers == schema.AGrade {
		help = strings.TrimSpace(grade.Description + " " + help)
	}
	if allowed := e.draft.House.Range(row.Place); allowed != "" {
		help += " The house allows " + allowed + "."
	}
	if t := e.draft.TypeOf(row.Part); t != nil && t.Example != "" && row.Value() != "" && !e.draft.Chosen(row.Part) && t.HasUnits() {
		help += " Give the unit, as in " + t.Example + "."
	}
	return help
}

func (e *editor) drawKeys() []string {
	if e.overlay != nil {
		return []string{e.drawHints(e.overlay.hints())}
	}
	var always []hint
	for _, b := range bindings()[:alwaysShown] {
		always = append(always, b.hint)
	}
	return []string{e.drawHints(e.hints()), e.drawHints(always)}
}

// hints lists the keys that matter where the cursor is, most needed first.
func (e *editor) hints() []hint {
	row := e.row()
	hints := []hint{{"Enter", "next"}}
	switch {
	case e.inOutline:
		hints = []hint{{"↑↓", "move"}, {"Enter", "edit"}}
	case row.Kind == draft.Variant || row.Kind == draft.Field && e.draft.Chosen(row.Part):
		hints = append(hints, hint{"←→ Space", "choose"})
	case row.Kind != draft.Field:
		hints = []hint{{"Enter", "do it"}}
	}
	if e.guided {
		hints = append(hints, hint{"PgDn", "next step"})
	} else if !e.inOutline {
		hints = append(hints, hint{"Esc", "outline"})
	}
	hints = append(hints, hint{"^N", "add"})
	if e.clipping != nil {
		hints = append(hints, hint{"^V", "paste"})
	}
	if item, found := e.draft.Item(e.here()); found {
		hints = append(hints, hint{"^D", "delete " + draft.Noun(item.Place)}, hint{"^K", "copy"}, hint{"⇧↑↓", "reorder"})
	}
	if e.guided {
		hints = append(hints, hint{"PgUp", "back"}, hint{"Esc", "outline"})
	}
	return append(hints, hint{"^T", "to mend"})
}

// drawHints draws as many as fit.
func (e *editor) drawHints(hints []hint) (line string) {
	for _, h := range hints {
		if next := line + " " + styles.key.Render(h.key) + " " + styles.faint.Render(h.does) + " "; widthOf(next) <= e.width+1 {
			line = next
		}
	}
	return strings.TrimSuffix(line, " ")
}
