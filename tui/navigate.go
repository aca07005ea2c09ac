package tui

import (
	"slices"

	"example.com/esla/tui/internal/draft"
)

// onward is the row that ends each step of the guided path.
const onward draft.Kind = -1

// row gives the row under the cursor, which is a Heading if the form has none.
func (e *editor) row() draft.Row {
	if e.cursor >= len(e.rows) {
		return draft.Row{Part: draft.Part{Path: e.page}}
	}
	return e.rows[e.cursor]
}

// here is the path that commands act on.
func (e *editor) here() draft.Path {
	switch row := e.row(); {
	case e.inOutline:
		return e.page
	case row.Kind == onward && e.cursor > 0:
		return e.rows[e.cursor-1].Path
	default:
		return row.Path
	}
}

// build lists the pages and the rows afresh. A row at one of some paths is kept,
// and so is one with a finding.
func (e *editor) build(keep ...draft.Path) {
	e.pages = nil
	e.rows = nil
	if !e.draft.Structured() {
		return
	}
	for _, r := range e.diagnostics {
		if r.local && !r.blank {
			keep = append(keep, r.path)
		}
	}
	if !e.guided {
		e.pages = e.draft.Outline()
		e.page = draft.PageAmong(e.pages, e.page)
		e.rows = e.draft.Form(e.page, keep)
		return
	}
	e.rows = append(e.draft.Step(e.step, keep), draft.Row{Kind: onward, Label: "Next: " + e.stepTitles()[e.step+1]})
}

func (e *editor) stepTitles() (titles []string) {
	for _, step := range e.draft.Model.Steps {
		titles = append(titles, step.Title)
	}
	return append(titles, "Review")
}

// rebuild follows a change that leaves the cursor on its row.
func (e *editor) rebuild() {
	was := e.row()
	if e.inOutline || was.Kind != draft.Field {
		e.build()
	} else {
		e.build(was.Path)
	}
	if i := slices.IndexFunc(e.rows, func(r draft.Row) bool { return r.Kind == was.Kind && r.Path == was.Path }); i >= 0 {
		e.cursor = i
	} else {
		e.land(min(e.cursor, len(e.rows)-1), -1)
	}
}

// show goes to a path, on whichever page or step has it.
func (e *editor) show(path draft.Path) {
	if !e.draft.Structured() {
		e.build()
		return
	}
	for path != "" && !e.draft.At(path.Parent()).Present() && e.draft.At(path.Parent()).Place.Repeats {
		path = path.Parent() // an undo has taken it away
	}
	e.page = path
	if e.guided && path != "" && !e.findStep(path) && path.Parent() != "" {
		e.show(path.Parent())
		return
	}
	e.build(e.keepFor(path)...)
	e.land(max(e.rowFor(path), 0), +1)
}

// keepFor keeps the row of a field that is there, even where it would be passed over.
func (e *editor) keepFor(path draft.Path) []draft.Path {
	if part := e.draft.At(path); part.Place != nil && part.Place.Type != nil {
		return []draft.Path{path}
	}
	return nil
}

// findStep goes to the step that has rows for a path, trying the present one first.
func (e *editor) findStep(path draft.Path) bool {
	steps := len(e.draft.Model.Steps)
	for n := range steps {
		step := (e.step + n) % steps
		if slices.ContainsFunc(e.draft.Step(step, e.keepFor(path)), func(r draft.Row) bool { return r.Path.Within(path) }) {
			e.step = step
			return true
		}
	}
	return false
}

// rowFor finds the first row at or within a path, or else within what is around it.
func (e *editor) rowFor(path draft.Path) int {
	for ; ; path = path.Parent() {
		if i := slices.IndexFunc(e.rows, func(r draft.Row) bool { return r.Path.Within(path) }); i >= 0 || path == "" {
			return i
		}
	}
}

// land puts the cursor on a row or, if that is a heading, on the nearest that is
// not, looking first in one direction.
func (e *editor) land(i, direction int) {
	e.cursor = max(i, 0)
	for _, by := range []int{direction, -direction} {
		if stop, found := e.seek(i-by, by, isStop); found {
			e.cursor = stop
			break
		}
	}
	e.input.SetValue(e.row().Value())
	e.input.CursorEnd()
	e.selected = true
}

func isStop(row draft.Row) bool { return row.Kind != draft.Heading }

// isQuestion is for the rows that Enter goes through, on none of which a second
// Enter would change anything unasked.
func isQuestion(row draft.Row) bool {
	return row.Kind == draft.Field && (row.Label != "" || row.Value() != "") || row.Kind == draft.Variant || row.Kind == onward || row.Needed
}

func (e *editor) seek(from, by int, wanted func(draft.Row) bool) (int, bool) {
	for i := from + by; i >= 0 && i < len(e.rows); i += by {
		if wanted(e.rows[i]) {
			return i, true
		}
	}
	return from, false
}

// advance leaves the row for the next of some kind, and reports whether there is one.
func (e *editor) advance(by int, wanted func(draft.Row) bool) bool {
	from := e.cursor
	if e.settle() && by > 0 {
		e.cursor = from - 1 // the next row has slid into this one's place
	}
	i, found := e.seek(e.cursor, by, wanted)
	e.land(i, by)
	e.rebuild() // without the row that was kept only for the cursor
	return found
}

// settle ends any typing, and reports whether the row went with it.
func (e *editor) settle() (gone bool) {
	before := e.draft.Content()
	gone = e.draft.Settle()
	if !slices.Equal(before, e.draft.Content()) {
		e.rebuild()
		e.land(e.cursor, +1)
	}
	return gone
}

// turn goes to the step or the page before or after.
func (e *editor) turn(by int) {
	e.settle()
	switch i := by + e.pageIndex(); {
	case e.guided && e.step+by == len(e.draft.Model.Steps):
		e.review()
		return
	case e.guided:
		e.step = max(e.step+by, 0)
	case i >= 0 && i < len(e.pages):
		e.page = e.pages[i].Path
	}
	e.formTop = 0
	e.build()
	e.land(0, +1)
}

func (e *editor) pageIndex() int {
	return slices.IndexFunc(e.pages, func(p draft.Page) bool { return p.Path == e.page })
}

func (e *editor) outlineKey(key string) {
	switch key {
	case "up", "shift+tab":
		e.turn(-1)
	case "down":
		e.turn(+1)
	case "pgup":
		e.turn(-min(e.pageIndex(), e.height/2))
	case "pgdown":
		e.turn(min(len(e.pages)-1-e.pageIndex(), e.height/2))
	case "home":
		e.turn(-e.pageIndex())
	case "end":
		e.turn(len(e.pages) - 1 - e.pageIndex())
	case "enter", "right", "tab":
		e.inOutline = false
	case "left", "esc":
		if e.page != "" {
			e.show(e.page.Parent())
		}
	case "/":
		e.find()
	case "?":
		e.help()
	default:
		e.notify("Press Enter to go into the form, and type there.")
	}
}

func (e *editor) toggleGuide() {
	path := e.here()
	e.guided = !e.guided
	e.inOutline = false
	e.show(path)
}
