package tui

import (
	"slices"

	"example.com/esla/internal/base/terminal"
)

// hint is a key as the screen lists it.
type hint struct{ key, does string }

// binding is a key that works in the outline and in a form.
type binding struct {
	keys []string
	hint
	help string
	run  func(*editor)
	// anywhere says that it needs no form, and so works on the bare text too.
	anywhere bool
}

func bindings() []binding {
	reorder := func(by int) func(*editor) { return func(e *editor) { e.move(by) } }
	return []binding{
		{[]string{"ctrl+s"}, hint{"^S", "save"}, "Save, finished or not.", func(e *editor) { e.save(nil) }, true},
		{[]string{"ctrl+q", "ctrl+c"}, hint{"^Q", "quit"}, "Quit. It asks if there is anything to lose.", (*editor).quit, true},
		{[]string{"ctrl+z"}, hint{"^Z", "undo"}, "Undo the last change.", (*editor).undo, true},
		{[]string{"ctrl+y"}, hint{"^Y", "redo"}, "Redo what was undone.", (*editor).redo, true},
		{[]string{"ctrl+f"}, hint{"^F", "find"}, "Find a field by its label or its value.", (*editor).find, false},
		{[]string{"ctrl+p"}, hint{"^P", "preview"}, "Preview the wording, the price and the file.", (*editor).preview, false},
		{[]string{"ctrl+r"}, hint{"^R", "review"}, "List the findings, and publish.", (*editor).review, false},
		{[]string{"f1"}, hint{"F1", "keys"}, "Show this page.", (*editor).help, false},

		{[]string{"ctrl+n"}, hint{"^N", "add"}, "Add a service, a level, a window or another item near the cursor.", (*editor).add, false},
		{[]string{"ctrl+k"}, hint{"^K", "copy"}, "Copy the item that the cursor is in.", (*editor).copy, false},
		{[]string{"ctrl+v"}, hint{"^V", "paste"}, "Paste that item into the nearest list that can hold it.", (*editor).paste, false},
		{[]string{"ctrl+d"}, hint{"^D", "delete"}, "Delete the item that the cursor is in.", (*editor).delete, false},
		{[]string{"shift+up", "alt+up", "ctrl+up"}, hint{"⇧↑", "move up"}, "Move that item up its list. Alt or Ctrl will do for Shift.", reorder(-1), false},
		{[]string{"shift+down", "alt+down", "ctrl+down"}, hint{"⇧↓", "move down"}, "Move it down.", reorder(+1), false},
		{[]string{"ctrl+t"}, hint{"^T", "to mend"}, "Go to the next thing to mend or fill in.", (*editor).nextDiagnostic, false},
		{[]string{"ctrl+g"}, hint{"^G", "guide"}, "Switch between the guided path and the outline.", (*editor).toggleGuide, false},
		{[]string{"ctrl+x"}, hint{"^X", "text"}, "Edit the file as text.", (*editor).openSource, false},
	}
}

// alwaysShown is how many of the bindings are always on screen.
const alwaysShown = 8

// command runs a key's binding, if it has one that works here.
func (e *editor) command(key string) bool {
	for _, b := range bindings() {
		if slices.Contains(b.keys, key) && (b.anywhere || e.overlay == nil) {
			e.settle()
			b.run(e)
			return true
		}
	}
	return false
}

func (e *editor) help() {
	rows := [][]string{
		{"Enter", "Go to the next field, or do what the row says."},
		{"↑ ↓ Tab", "Move between rows."},
		{"typing", "Replaces the field. Press ←, → or End first to change part of it."},
		{"← → Space", "In a field with ‹choices›: step through them, or list them."},
		{"PgUp PgDn", "Go to the step or page before, or after."},
		{"Esc", "Go to the outline."},
	}
	for _, b := range bindings() {
		rows = append(rows, []string{b.key, b.help})
	}
	e.overlay = &pager{tabs: []tab{{"Keys", append([]string{"^ stands for Ctrl. Text pastes as in any terminal.", ""}, terminal.Table("ll", rows)...)}}}
}
