package tui

import (
	"slices"

	"example.com/esla/tui/internal/draft"
)

// These kinds of row belong to the guided path, and to no part of the document.
const (
	nextStepButton draft.Kind = -1 // ends each step
	extrasButton   draft.Kind = -2 // offers the step's extras
)

func isButton(row draft.Row) bool { return row.Kind == nextStepButton || row.Kind == extrasButton }

// currentRow returns the row under the cursor. For a form with no rows, it returns a Heading at the page's path.
func (e *editor) currentRow() draft.Row {
	if e.cursor >= len(e.rows) {
		return draft.Row{Part: draft.Part{Path: e.page}, Kind: draft.Heading}
	}
	return e.rows[e.cursor]
}

// cursorPath returns the path that commands act on.
func (e *editor) cursorPath() draft.Path {
	if e.inOutline {
		return e.page
	}
	if i, ok := e.findRow(e.cursor, -1, func(row draft.Row) bool { return !isButton(row) }); ok {
		return e.rows[i].Path
	}
	return e.currentRow().Path
}

// buildRows recomputes the outline and the form's rows. Rows at the given paths, and rows with diagnostics, are
// included even if the form would hide them.
func (e *editor) buildRows(keep ...draft.Path) {
	e.pages = nil
	e.rows = nil
	if !e.draft.Structured() {
		return
	}
	for _, d := range e.diagnostics {
		if d.local && !d.blank {
			keep = append(keep, d.path)
		}
	}
	if e.guided {
		e.rows = append(e.draft.Step(e.step, keep), e.stepButtons()...)
		return
	}
	e.pages = e.draft.Outline()
	e.page = draft.PageOf(e.pages, e.page)
	e.rows = e.draft.Form(e.page, keep)
}

// stepButtons returns the rows that end the current step.
func (e *editor) stepButtons() (buttons []draft.Row) {
	if extras := e.draft.Model.Steps[e.step].Extras; extras != "" && len(e.draft.Extras(e.step)) > 0 {
		const help = "Lists the further terms that this step can have."
		buttons = append(buttons, draft.Row{Kind: extrasButton, Label: "Add " + extras, Help: help})
	}
	return append(buttons, draft.Row{Kind: nextStepButton, Label: "Next: " + e.stepTitles()[e.step+1]})
}

// stepTitles lists the titles of the guided path's steps, ending with the review.
func (e *editor) stepTitles() (titles []string) {
	for _, step := range e.draft.Model.Steps {
		titles = append(titles, step.Title)
	}
	return append(titles, "Review")
}

// refresh rebuilds the rows after a change, and keeps the cursor on the same row if that row still exists.
func (e *editor) refresh() {
	old := e.currentRow()
	if e.inOutline || old.Kind != draft.Field {
		e.buildRows()
	} else {
		e.buildRows(old.Path)
	}
	i := slices.IndexFunc(e.rows, func(row draft.Row) bool { return row.Kind == old.Kind && row.Path == old.Path })
	if i >= 0 {
		e.cursor = i
	} else {
		e.placeCursor(min(e.cursor, len(e.rows)-1), -1)
	}
}

// show puts the cursor on a path, and switches to the page or step that has it.
func (e *editor) show(path draft.Path) {
	if !e.draft.Structured() {
		e.buildRows()
		return
	}
	for path != "" && e.isAbsentItem(path.Parent()) { // an undo has removed the item
		path = path.Parent()
	}
	e.page = path
	if e.guided && path != "" {
		if step, ok := e.stepWith(path); ok {
			e.step = step
		} else if path.Parent() != "" {
			e.show(path.Parent())
			return
		}
	}
	e.buildRows(e.keepIfField(path)...)
	e.placeCursor(max(e.nearestRow(path), 0), +1)
}

// jump is like show, but also moves the focus from the outline to the form.
func (e *editor) jump(path draft.Path) {
	e.inOutline = false
	e.show(path)
}

func (e *editor) isAbsentItem(path draft.Path) bool {
	part := e.draft.At(path)
	return !part.Present() && part.Place.Repeats
}

// keepIfField returns the paths for buildRows to keep so that a field is shown even where the form would hide it. It
// returns nil if the path is not a field.
func (e *editor) keepIfField(path draft.Path) []draft.Path {
	if part := e.draft.At(path); part.Place != nil && part.Place.Type != nil && !part.IsRecorded() {
		return []draft.Path{path}
	}
	return nil
}

// stepWith returns a guided step that has a row at or inside a path. It tries the current step first.
func (e *editor) stepWith(path draft.Path) (step int, ok bool) {
	count := len(e.draft.Model.Steps)
	for offset := range count {
		step = (e.step + offset) % count
		if firstRowWithin(e.draft.Step(step, e.keepIfField(path)), path) >= 0 {
			return step, true
		}
	}
	return 0, false
}

// nearestRow returns the index of the first row at or inside a path, or else inside the nearest ancestor that has a
// row. It returns -1 if the form is empty.
func (e *editor) nearestRow(path draft.Path) int {
	for ; ; path = path.Parent() {
		if i := firstRowWithin(e.rows, path); i >= 0 || path == "" {
			return i
		}
	}
}

// firstRowWithin returns the index of the field at a path, or else of the first row inside the path, or -1.
func firstRowWithin(rows []draft.Row, path draft.Path) int {
	isTheField := func(row draft.Row) bool { return row.Kind == draft.Field && row.Path == path }
	if i := slices.IndexFunc(rows, isTheField); i >= 0 {
		return i
	}
	return slices.IndexFunc(rows, func(row draft.Row) bool { return row.Path.Within(path) })
}

// placeCursor puts the cursor on a row, and selects the row's value unless it is a paragraph. If the row is a heading,
// the cursor goes to the next selectable row in the given direction, or else in the opposite direction.
func (e *editor) placeCursor(index, direction int) {
	if i, ok := e.findRow(index, direction, isSelectable); ok {
		e.cursor = i
	} else if i, ok := e.findRow(index, -direction, isSelectable); ok {
		e.cursor = i
	} else {
		e.cursor = max(index, 0)
	}
	e.input.SetValue(e.currentRow().Value())
	e.input.CursorEnd()
	e.inputSelected = !isProse(e.currentRow()) // one key must not wipe out a paragraph
}

func isSelectable(row draft.Row) bool { return row.Kind != draft.Heading }

// isEnterStop reports whether Enter stops at a row on its way through a form. Enter skips the rows where pressing it
// again would make an unwanted change, such as adding an item, and the blank row at the end of a list of values.
func isEnterStop(row draft.Row) bool {
	if row.Needed || row.Kind == draft.Variant || row.Kind == nextStepButton {
		return true
	}
	return row.Kind == draft.Field && (row.Label != "" || row.Value() != "")
}

// findRow returns the index of the first matching row, searching from start in a direction.
func (e *editor) findRow(start, direction int, matches func(draft.Row) bool) (int, bool) {
	for i := start; i >= 0 && i < len(e.rows); i += direction {
		if matches(e.rows[i]) {
			return i, true
		}
	}
	return 0, false
}

// moveCursor ends any typing, and moves to the next matching row in a direction. It reports whether there is one.
func (e *editor) moveCursor(direction int, matches func(draft.Row) bool) bool {
	start := e.cursor
	rowRemoved := e.endTyping()
	if rowRemoved && direction > 0 {
		e.cursor = start - 1 // the next row has moved into the removed row's place
	}
	target, found := e.findRow(e.cursor+direction, direction, matches)
	if !found {
		target = e.cursor
	}
	e.placeCursor(target, direction)
	e.refresh() // hides the old row if it was shown only because it had the cursor
	return found
}

// endTyping finishes the edit of the current field. It reports whether that removed the field's row.
func (e *editor) endTyping() (rowRemoved bool) {
	before := e.draft.Content()
	rowRemoved = e.draft.EndTyping()
	if !slices.Equal(before, e.draft.Content()) {
		e.refresh()
		e.placeCursor(e.cursor, +1)
	}
	return rowRemoved
}

// turnPage moves by a number of guided steps or outline pages. The review follows the last guided step.
func (e *editor) turnPage(offset int) {
	e.endTyping()
	if e.guided && e.step+offset == len(e.draft.Model.Steps) {
		e.openReview()
		return
	}
	if e.guided {
		e.step = max(e.step+offset, 0)
	} else if i := e.pageIndex() + offset; i >= 0 && i < len(e.pages) {
		e.page = e.pages[i].Path
	}
	e.formTop = 0
	e.buildRows()
	e.placeCursor(0, +1)
}

// pageIndex returns the current page's index in the outline.
func (e *editor) pageIndex() int {
	return slices.IndexFunc(e.pages, func(page draft.Page) bool { return page.Path == e.page })
}

// handleOutlineKey handles a key press while the cursor is in the outline.
func (e *editor) handleOutlineKey(key string) {
	pagesBefore := e.pageIndex()
	pagesAfter := len(e.pages) - 1 - pagesBefore
	switch key {
	case "up", "shift+tab":
		e.turnPage(-1)
	case "down":
		e.turnPage(+1)
	case "pgup":
		e.turnPage(-min(pagesBefore, e.height/2))
	case "pgdown":
		e.turnPage(min(pagesAfter, e.height/2))
	case "home":
		e.turnPage(-pagesBefore)
	case "end":
		e.turnPage(pagesAfter)
	case "enter", "right", "tab":
		e.inOutline = false
	case "left", "esc":
		if e.page != "" {
			e.show(e.page.Parent())
		}
	case "/":
		e.openFindMenu()
	case "?":
		e.openHelp()
	default:
		e.notify("Press Enter to go into the form, and type there.")
	}
}

// toggleGuide switches between the guided path and the outline, and keeps the cursor on the same part.
func (e *editor) toggleGuide() {
	path := e.cursorPath()
	e.guided = !e.guided
	e.jump(path)
}
