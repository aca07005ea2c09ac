package tui

import (
	"cmp"
	"slices"
	"strings"

	"example.com/esla/internal/house"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
)

func (e *editor) drawOutline(width, height int) canvas {
	diagnostics := map[draft.Path][]diagnostic{}
	for _, r := range e.diagnostics {
		if r.local {
			page := draft.PageAmong(e.pages, r.path)
			diagnostics[page] = append(diagnostics[page], r)
		}
	}
	var c canvas
	for _, page := range e.pages {
		lead := " "
		style := styles.plain
		switch {
		case page.Path == e.page && e.inOutline:
			lead = styles.accent.Render("▸")
			style = styles.selected
		case page.Path == e.page:
			lead = styles.faint.Render("›")
			style = styles.focus
		case !page.Present():
			style = styles.faint
		}
		tone, mark := markOf(diagnostics[page.Path])
		c.add(spread(lead+strings.Repeat(" ", page.Depth*min(width/16, 2))+style.Render(clean(page.Title())), tone.Render(mark), width-1))
	}
	return c.window(&e.outlineTop, e.pageIndex()-1, e.pageIndex()+2, width, height)
}

// formWidths are the columns of a form: the marker and label together, and all of it.
type formWidths struct{ label, all int }

func (e *editor) drawForm(width, height int) canvas {
	widths := formWidths{all: width - 1}
	for _, row := range e.rows {
		if row.Kind == draft.Field || row.Kind == draft.Variant {
			widths.label = max(widths.label, widthOf(indentOf(row)+row.Label)+5)
		}
	}
	widths.label = min(max(widths.label, 22), width*11/20)
	diagnostics := e.diagnosticsByRow()
	var c canvas
	var from, to int
	for i, row := range e.rows {
		// A form may list thousands of contracts, and only these can be in view.
		if distance := i - e.cursor; max(distance, -distance) > 2*height {
			c.add("")
			continue
		}
		start := len(c.lines)
		if i > 0 && (row.Kind == onward || row.Kind == draft.Heading && row.Depth == 0 && e.guided) {
			c.add("")
		}
		e.drawRow(&c, row, i == e.cursor && !e.inOutline, widths)
		for _, r := range diagnostics[i] {
			style, mark := markOf([]diagnostic{r})
			indent := "   " + indentOf(row)
			lines := indented("  ", wrap(r.text, widths.all-len(indent)-2))
			lines[0] = mark + lines[0][1:]
			c.add(indented(indent, painted(style, lines))...)
		}
		if i == e.cursor {
			from = start
			to = len(c.lines)
		}
	}
	// Some rows to either side show what the field belongs to, and what comes next.
	return c.window(&e.formTop, max(from-3, min(to+2-height, from)), to+2, width, height)
}

func indentOf(row draft.Row) string { return strings.Repeat("  ", row.Depth) }

// diagnosticsByRow gives each diagnostic to the row at its path or, for one about a whole
// item, to the item's first.
func (e *editor) diagnosticsByRow() map[int][]diagnostic {
	byRow := map[int][]diagnostic{}
	for _, r := range e.diagnostics {
		if !r.local || r.blank {
			continue
		}
		i := slices.IndexFunc(e.rows, func(row draft.Row) bool { return row.Path.Within(r.path) && row.Kind != onward })
		if i >= 0 && (e.guided || draft.PageAmong(e.pages, r.path) == e.page) {
			byRow[i] = append(byRow[i], r)
		}
	}
	return byRow
}

func (e *editor) drawRow(c *canvas, row draft.Row, focused bool, widths formWidths) {
	lead := "   " + indentOf(row)
	style := styles.plain
	if focused {
		lead = " " + styles.accent.Render("▸") + " " + indentOf(row)
		style = styles.focus
	}
	label := clean(row.Label)
	labelled := fit(lead+style.Render(label), widths.label-2) + "  "
	if row.Needed {
		labelled = fit(lead+style.Render(label), widths.label-2) + styles.warning.Render("* ")
	}
	switch row.Kind {
	case draft.Heading:
		c.add(lead + styles.heading.Render(label))
	case onward:
		c.add(lead + style.Render("[ "+label+" ]"))
	case draft.Link:
		c.add(lead + style.Render(label+" ›"))
	case draft.Add, draft.Gap:
		c.add(lead + style.Inherit(styles.accent).Render("+ "+label))
	case draft.Stray:
		c.add(labelled + clean(row.Help))
	case draft.Variant:
		c.add(labelled + drawChoice(row.Place.Label, focused))
	default:
		e.drawField(c, labelled, row, focused, widths.all)
	}
}

func drawChoice(label string, focused bool) string {
	if focused {
		return styles.selected.Render("‹ " + clean(label) + " ›")
	}
	return styles.faint.Render("‹ ") + clean(label) + styles.faint.Render(" ›")
}

func (e *editor) drawField(c *canvas, lead string, row draft.Row, focused bool, width int) {
	t := cmp.Or(e.draft.TypeOf(row.Part), row.Place.Type)
	value := row.Value()
	switch {
	case e.draft.Chosen(row.Part):
		unset := "none"
		if row.Needed {
			unset = "choose"
		}
		if row.Place.Refers == schema.AField {
			value = house.Meaning(value)
		}
		c.add(lead + drawChoice(cmp.Or(t.Say(cmp.Or(value, row.Place.Default)), unset), focused))
		return
	case focused && e.selected && value != "":
		c.add(lead + styles.selected.Render(clean(value)))
	case focused:
		c.addInput(lead, e.input, width)
	default:
		c.add(lead + clean(value))
	}
	last := &c.lines[len(c.lines)-1]
	if value == "" {
		*last += styles.faint.Render(placeholder(row, t, focused))
	} else if meant := t.Say(value); meant != value && t.HasUnits() {
		*last += styles.faint.Render("  = " + meant) // a bare bandwidth is bytes, which few expect
	}
}

// placeholder says what an empty field stands for, or how to fill it.
func placeholder(row draft.Row, t *schema.Type, focused bool) string {
	switch {
	case row.Place.Default != "":
		return t.Say(row.Place.Default) + " (default)"
	case t.Example != "" && (focused || row.Needed):
		return "such as " + t.Example
	case row.Needed || focused:
		return ""
	case row.Label == "":
		return "(another)"
	}
	return "–"
}
