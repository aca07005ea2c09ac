package tui

import (
	"slices"

	"example.com/esla/internal/base/terminal"
)

// hint is a key and a word or two on what it does, as shown at the bottom of the screen.
type hint struct{ key, action string }

// binding ties keys to a command that works both in the outline and in a form.
type binding struct {
	keys []string
	hint
	// help is the command's line on the help page.
	help string
	run  func(*editor)
	// inOverlays is true if the command needs no form, and so also works in the source editor.
	inOverlays bool
}

// bindings lists every key binding, in the order of the help page.
func bindings() []binding { return slices.Concat(primaryBindings(), secondaryBindings()) }

// primaryBindings lists the bindings whose hints are always on screen under the form.
func primaryBindings() []binding {
	return []binding{
		{
			keys:       []string{"ctrl+s"},
			hint:       hint{key: "^S", action: "save"},
			help:       "Save, finished or not.",
			run:        func(e *editor) { e.save(nil) },
			inOverlays: true,
		},
		{
			keys:       []string{"ctrl+q", "ctrl+c"},
			hint:       hint{key: "^Q", action: "quit"},
			help:       "Quit. It asks if there is anything to lose.",
			run:        (*editor).quit,
			inOverlays: true,
		},
		{
			keys:       []string{"ctrl+z"},
			hint:       hint{key: "^Z", action: "undo"},
			help:       "Undo the last change.",
			run:        (*editor).undo,
			inOverlays: true,
		},
		{
			keys:       []string{"ctrl+y"},
			hint:       hint{key: "^Y", action: "redo"},
			help:       "Redo what was undone.",
			run:        (*editor).redo,
			inOverlays: true,
		},
		{
			keys: []string{"ctrl+f"},
			hint: hint{key: "^F", action: "find"},
			help: "Find a field by its label or its value.",
			run:  (*editor).openFindMenu,
		},
		{
			keys: []string{"ctrl+p"},
			hint: hint{key: "^P", action: "preview"},
			help: "Preview the wording, the price and the file.",
			run:  (*editor).openPreview,
		},
		{
			keys: []string{"ctrl+r"},
			hint: hint{key: "^R", action: "review"},
			help: "List the findings, and publish.",
			run:  (*editor).openReview,
		},
		{
			keys: []string{"f1"},
			hint: hint{key: "F1", action: "keys"},
			help: "Show this page.",
			run:  (*editor).openHelp,
		},
	}
}

// secondaryBindings lists the other bindings. The screen shows some of them where they apply: see contextHints.
func secondaryBindings() []binding {
	return []binding{
		{
			keys: []string{"ctrl+n"},
			hint: hint{key: "^N", action: "add"},
			help: "Add a service, a level, maintenance, an allowance, a clause or another item.",
			run:  (*editor).openAddMenu,
		},
		{
			keys: []string{"ctrl+k"},
			hint: hint{key: "^K", action: "copy"},
			help: "Copy the item that the cursor is in.",
			run:  (*editor).copyItem,
		},
		{
			keys: []string{"ctrl+v"},
			hint: hint{key: "^V", action: "paste"},
			help: "Paste that item into the nearest list that can hold it.",
			run:  (*editor).pasteItem,
		},
		{
			keys: []string{"ctrl+d"},
			hint: hint{key: "^D", action: "delete"},
			help: "Delete the item that the cursor is in.",
			run:  (*editor).deleteItem,
		},
		{
			keys: []string{"shift+up", "alt+up", "ctrl+up"},
			hint: hint{key: "⇧↑", action: "move up"},
			help: "Move that item up its list. Alt or Ctrl will do for Shift.",
			run:  func(e *editor) { e.moveItem(-1) },
		},
		{
			keys: []string{"shift+down", "alt+down", "ctrl+down"},
			hint: hint{key: "⇧↓", action: "move down"},
			help: "Move it down.",
			run:  func(e *editor) { e.moveItem(+1) },
		},
		{
			keys: []string{"ctrl+t"},
			hint: hint{key: "^T", action: "to fix"},
			help: "Go to the next thing to fix or fill in.",
			run:  (*editor).nextDiagnostic,
		},
		{
			keys: []string{"ctrl+g"},
			hint: hint{key: "^G", action: "guide"},
			help: "Switch between the guided path and the outline.",
			run:  (*editor).toggleGuide,
		},
		{
			keys: []string{"ctrl+x"},
			hint: hint{key: "^X", action: "text"},
			help: "Edit the file as text.",
			run:  (*editor).openSource,
		},
	}
}

// bindingFor returns a key's binding, and false if the key has none that works on the current screen.
func (e *editor) bindingFor(key string) (binding, bool) {
	for _, b := range bindings() {
		if slices.Contains(b.keys, key) && (b.inOverlays || e.overlay == nil) {
			return b, true
		}
	}
	return binding{}, false
}

func (e *editor) runBinding(b binding) {
	e.endTyping()
	b.run(e)
}

// closeOverlayAndRun returns to the form, and runs a key's binding there.
func (e *editor) closeOverlayAndRun(key string) {
	e.overlay = nil
	if b, ok := e.bindingFor(key); ok {
		e.runBinding(b)
	}
}

// openHelp shows the page that lists every key.
func (e *editor) openHelp() {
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
	lines := []string{"^ stands for Ctrl. Text pastes as in any terminal.", ""}
	lines = append(lines, terminal.Table("ll", rows)...)
	e.overlay = &pager{tabs: []tab{{title: "Keys", lines: lines}}}
}
