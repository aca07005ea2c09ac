package tui

import (
	"cmp"
	"slices"
	"strings"

	"example.com/esla/internal/house"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
)

// drawOutline draws the list of pages, each with a mark for its most severe diagnostic.
func (e *editor) drawOutline(width, height int) canvas {
	byPage := map[draft.Path][]diagnostic{}
	for _, d := range e.diagnostics {
		if d.local {
			page := draft.PageOf(e.pages, d.path)
			byPage[page] = append(byPage[page], d)
		}
	}
	var c canvas
	for _, page := range e.pages {
		marker := " "
		style := styles.plain
		switch {
		case page.Path == e.page && e.inOutline:
			marker = styles.accent.Render("▸")
			style = styles.selected
		case page.Path == e.page:
			marker = styles.faint.Render("›")
			style = styles.focus
		case !page.Present():
			style = styles.faint
		}
		indent := strings.Repeat(" ", page.Depth*min(width/16, 2))
		markStyle, mark := severityMark(byPage[page.Path]...)
		c.add(justify(marker+indent+style.Render(printable(page.Title())), markStyle.Render(mark), width-1))
	}
	current := e.pageIndex()
	return c.viewport(&e.outlineTop, current-1, current+2, width, height)
}

// formWidths has the widths that all rows of a form share.
type formWidths struct {
	// label is the width of everything to the left of a value.
	label int
	total int
}

func measureForm(rows []draft.Row, width int) formWidths {
	const markersWidth, minLabelWidth = 5, 22
	labelWidth := minLabelWidth
	for _, row := range rows {
		if row.Kind == draft.Field || row.Kind == draft.Variant || row.Kind == draft.Fact {
			labelWidth = max(labelWidth, widthOf(indentOf(row)+row.Label)+markersWidth)
		}
	}
	return formWidths{label: min(labelWidth, width*11/20), total: width - 1}
}

// drawForm draws the rows, each followed by its diagnostics, scrolled to show the cursor.
func (e *editor) drawForm(width, height int) canvas {
	widths := measureForm(e.rows, width)
	byRow := e.diagnosticsByRow()
	var c canvas
	var cursorStart, cursorEnd int
	for i, row := range e.rows {
		// A layout's form can list thousands of contracts, so rows that cannot be in view are left blank.
		if i < e.cursor-2*height || i > e.cursor+2*height {
			c.add("")
			continue
		}
		start := len(c.lines)
		startsGroup := isButton(row) || e.guided && row.Kind == draft.Heading && row.Depth == 0
		if i > 0 && startsGroup {
			c.add("")
		}
		e.drawRow(&c, row, i == e.cursor && !e.inOutline, widths)
		for _, d := range byRow[i] {
			c.add(drawDiagnostic(d, "   "+indentOf(row), widths.total)...)
		}
		if i == e.cursor {
			cursorStart = start
			cursorEnd = len(c.lines)
		}
	}
	if isProse(e.currentRow()) && c.cursor != nil && cursorEnd-cursorStart > height-2 {
		// The paragraph does not fit, so the view follows the line that is being edited.
		cursorStart = c.cursor.Y
		cursorEnd = c.cursor.Y + 1
	}
	// A few lines around the cursor show what the field belongs to, and what comes next. If they do not all fit, the
	// lines above the cursor are given up first.
	to := cursorEnd + 2
	from := max(cursorStart-3, min(to-height, cursorStart))
	return c.viewport(&e.formTop, from, to, width, height)
}

func indentOf(row draft.Row) string { return strings.Repeat("  ", row.Depth) }

// diagnosticsByRow groups the current form's diagnostics by row index. A diagnostic about a whole item goes to the
// item's first row. Blank fields are left out, because their rows already have an asterisk.
func (e *editor) diagnosticsByRow() map[int][]diagnostic {
	byRow := map[int][]diagnostic{}
	for _, d := range e.diagnostics {
		if !d.local || d.blank {
			continue
		}
		i := slices.IndexFunc(e.rows, func(row draft.Row) bool {
			return row.Path.Within(d.path) && !isButton(row)
		})
		if i >= 0 && (e.guided || draft.PageOf(e.pages, d.path) == e.page) {
			byRow[i] = append(byRow[i], d)
		}
	}
	return byRow
}

// drawDiagnostic draws a diagnostic's severity mark, with its wrapped text to the right.
func drawDiagnostic(d diagnostic, indent string, width int) []string {
	style, mark := severityMark(d)
	lines := indentLines("  ", wrap(d.text, width-len(indent)-2))
	lines[0] = mark + lines[0][1:]
	return indentLines(indent, styleLines(style, lines))
}

// drawRow adds a row's line to a canvas.
func (e *editor) drawRow(c *canvas, row draft.Row, focused bool, widths formWidths) {
	marker, style := cursorMarker(focused)
	prefix := marker + indentOf(row)
	label := printable(row.Label)
	neededMark := "  "
	if row.Needed {
		neededMark = styles.warning.Render("* ")
	}
	labelColumn := fitWidth(prefix+style.Render(label), widths.label-2) + neededMark
	switch row.Kind {
	case draft.Heading:
		c.add(prefix + styles.heading.Render(label))
	case nextStepButton:
		c.add(prefix + style.Render("[ "+label+" ]"))
	case draft.Link:
		c.add(prefix + style.Render(label+" ›"))
	case draft.Add, draft.Missing, extrasButton:
		c.add(prefix + style.Inherit(styles.accent).Render("+ "+label))
	case draft.Unknown:
		c.add(labelColumn + printable(row.Help))
	case draft.Fact:
		c.add(labelColumn + styles.faint.Render(printable(row.Text)))
	case draft.Variant:
		c.add(labelColumn + drawChoice(row.Place.Label, focused))
	default:
		e.drawField(c, labelColumn, row, focused, widths.total)
	}
}

func drawChoice(label string, focused bool) string {
	if focused {
		return styles.selected.Render("‹ " + printable(label) + " ›")
	}
	return styles.faint.Render("‹ ") + printable(label) + styles.faint.Render(" ›")
}

// drawField adds a line with a field's label column and value to a canvas.
func (e *editor) drawField(c *canvas, labelColumn string, row draft.Row, focused bool, width int) {
	valueType := cmp.Or(e.draft.TypeOf(row.Part), row.Place.Type)
	if e.draft.HasChoices(row.Part) {
		c.add(labelColumn + drawChoice(choiceLabel(row, valueType), focused))
		return
	}
	if isProse(row) {
		e.drawProse(c, labelColumn, row, focused)
		return
	}
	value := row.Value()
	switch {
	case focused && e.inputSelected && value != "":
		c.add(labelColumn + styles.selected.Render(printable(value)))
	case focused:
		c.addInput(labelColumn, e.input, width)
	default:
		c.add(labelColumn + printable(value))
	}
	line := &c.lines[len(c.lines)-1]
	if value == "" {
		*line += styles.faint.Render(placeholder(row, valueType, e.draft.ExampleOf(row.Part), focused))
	} else if focused && !e.inputSelected && valueType.Ordered() && value != strings.TrimSpace(e.input.Value()) {
		*line += styles.faint.Render("  = " + printable(value)) // how the typed number has been read
	} else if withUnit := valueType.Say(value); withUnit != value && valueType.HasUnits() {
		*line += styles.faint.Render("  = " + withUnit) // a bandwidth with no unit means bytes, which few users expect
	}
}

// choiceLabel returns the text that shows the current value of a field with choices.
func choiceLabel(row draft.Row, valueType *schema.Type) string {
	value := row.Value()
	if row.Place.Refers == schema.AField {
		value = house.Meaning(value)
	}
	if label := valueType.Say(cmp.Or(value, row.Place.Default)); label != "" {
		return label
	}
	if row.Needed {
		return "choose"
	}
	return "none"
}

// placeholder returns the text for an empty field: its default or its meaning, or an example of what to enter.
func placeholder(row draft.Row, valueType *schema.Type, example string, focused bool) string {
	switch {
	case row.Place.Default != "":
		return valueType.Say(row.Place.Default) + " (default)"
	case row.Place.IfAbsent != "" && !row.Needed:
		return row.Place.IfAbsent
	case example != "" && (focused || row.Needed):
		return "such as " + example
	case row.Needed || focused:
		return ""
	case row.Label == "":
		return "(another)"
	}
	return "–"
}
