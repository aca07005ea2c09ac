package tui

import (
	"bytes"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"example.com/esla/model"
	"example.com/esla/tui/internal/draft"
	"example.com/esla/tui/internal/store"
)

// editor is the Bubble Tea model: the whole state of one editing session. Only the event loop uses it. The background
// assessment gets copies of what it needs, and shares only the cache.
type editor struct {
	Options
	draft    *draft.Draft
	file     *store.File
	recovery *store.Recovery
	// recoveryContent is the draft's content when the recovery file was last updated.
	recoveryContent []byte

	// cache holds the site's parsed documents, so that a keystroke does not parse them again.
	cache *model.Cache
	// contracts caches the result of contractFiles.
	contracts []string
	// assessment may describe an earlier version of the draft while assessing is true.
	assessment  *assessment
	assessing   bool
	diagnostics []diagnostic
	// lastDiagnostic is the path of the diagnostic that Ctrl+T last went to.
	lastDiagnostic draft.Path

	width, height int
	// guided is true if the screen shows one step of the guided path, and false if it shows a page beside the outline.
	guided bool
	step   int
	page   draft.Path
	// inOutline is true if keys go to the outline, and false if they go to the form.
	inOutline bool
	pages     []draft.Page
	rows      []draft.Row
	// cursor is an index in rows.
	cursor int
	// formTop and outlineTop are scroll positions: the first line in view.
	formTop, outlineTop int

	// input holds the text of the field under the cursor.
	input textinput.Model
	// inputSelected is true if the field's whole text is selected, so that the next character replaces it.
	inputSelected bool
	clipboard     *draft.CopiedItem

	// overlay is nil while the form is shown.
	overlay overlay
	message message

	// done is true once the user has quit.
	done bool
	// exitSummary has the lines that Edit returns.
	exitSummary []string
}

// overlay is a view that replaces the form and receives every key: a menu, a pager or the source editor.
type overlay interface {
	// handleInput handles a key press or a paste.
	handleInput(e *editor, msg tea.Msg)
	// draw returns at least height lines.
	draw(e *editor, width, height int) canvas
	// hints lists the keys to show at the bottom of the screen.
	hints() []hint
}

// message is feedback on the last key. It replaces the help text until the next key.
type message struct {
	text    string
	isError bool
}

func (e *editor) notify(text string) { e.message = message{text: text} }

func (e *editor) showError(err error) {
	e.message = message{text: capitalize(err.Error()), isError: true}
}

// showFirstScreen shows the start of the document, or an offer to recover an earlier session's unsaved changes.
func (e *editor) showFirstScreen() {
	e.inOutline = !e.guided
	e.show("")
	e.assessNow()
	if e.draft.Structured() && !e.guided && len(e.diagnostics) > 0 {
		e.notify("This document has findings. ^T goes to the next one.")
	}
	var snapshot *store.Snapshot
	e.recovery, snapshot = e.file.Recover()
	if snapshot != nil && !bytes.Equal(snapshot.Content, e.file.Content) {
		e.offerRecovery(snapshot)
	} else {
		e.recovery.Discard()
	}
	e.recoveryContent = e.draft.Content()
	e.fallBackToSource()
}

// Init implements tea.Model. The editor has no command to run at the start.
func (e *editor) Init() tea.Cmd { return nil }

// Update implements tea.Model. It handles one event, and starts a new assessment if the draft has changed.
func (e *editor) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		e.width = msg.Width
		e.height = msg.Height
	case *assessment:
		e.assessing = false
		e.setAssessment(msg)
	case tea.KeyPressMsg, tea.PasteMsg:
		e.message = message{}
		e.handleInput(msg)
		e.fallBackToSource()
		e.updateRecoveryFile()
	}
	if e.done {
		return e, tea.Quit
	}
	return e, e.assessInBackground()
}

// handleInput passes a key press or a paste to the overlay, a key binding, the outline or the form.
func (e *editor) handleInput(msg tea.Msg) {
	if e.overlay != nil {
		e.overlay.handleInput(e, msg)
		return
	}
	key := keyName(msg)
	if b, ok := e.bindingFor(key); ok {
		e.runBinding(b)
	} else if e.inOutline {
		e.handleOutlineKey(key)
	} else {
		e.handleFormKey(key, msg)
	}
}

// fallBackToSource opens the source editor if the form should be visible but the document is not well-formed.
func (e *editor) fallBackToSource() {
	if e.overlay == nil && !e.draft.Structured() {
		e.openSource()
	}
}

// keyName returns the name of a pressed key, such as "ctrl+s", or "" for a paste.
func keyName(msg tea.Msg) string {
	if key, ok := msg.(tea.KeyPressMsg); ok {
		return key.String()
	}
	return ""
}

// insertedText returns the text that a key press or a paste would insert.
func insertedText(msg tea.Msg) string {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		return msg.Text
	case tea.PasteMsg:
		return msg.Content
	}
	return ""
}

// newInput returns a one-line text input. Draw it with canvas.addInput, which accounts for wide characters.
func newInput() textinput.Model {
	input := textinput.New()
	input.SetVirtualCursor(false)
	input.KeyMap.Paste.SetEnabled(false) // this binding would run an external clipboard program
	input.Focus()
	return input
}
