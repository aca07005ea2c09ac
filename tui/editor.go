package tui

import (
	"bytes"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"example.com/esla/model"
	"example.com/esla/tui/internal/draft"
	"example.com/esla/tui/internal/store"
)

// editor is the whole state of the screen.
type editor struct {
	Options
	draft    *draft.Draft
	file     *store.File
	recovery *store.Recovery
	// kept is the content that the recovery file was last brought up to date with.
	kept []byte

	cache     *model.Cache
	contracts []string
	// assessment may be of an earlier version, while assessing is under way.
	assessment  *assessment
	assessing   bool
	diagnostics []diagnostic
	// lastDiagnostic is the path of the last diagnostic that was gone to.
	lastDiagnostic draft.Path

	width, height int
	// guided shows one step of the guided path, and otherwise a page is beside the outline.
	guided    bool
	step      int
	page      draft.Path
	inOutline bool
	pages     []draft.Page
	rows      []draft.Row
	cursor    int
	// formTop and outlineTop are the first lines in view.
	formTop, outlineTop int

	input textinput.Model
	// selected says that the next character replaces the whole field.
	selected bool
	clipping *draft.Clipping

	overlay overlay
	notice  notice

	done     bool
	farewell []string
}

// overlay takes the place of the form, and all keys.
type overlay interface {
	take(e *editor, msg tea.Msg)
	draw(e *editor, width, height int) canvas
	hints() []hint
}

// notice is a word on the last key, which the next one clears.
type notice struct {
	text string
	bad  bool
}

func (e *editor) notify(text string) { e.notice = notice{text: text} }

func (e *editor) complain(err error) { e.notice = notice{capitalize(err.Error()), true} }

// begin sets up the first screen.
func (e *editor) begin() {
	e.inOutline = !e.guided
	e.show("")
	e.assessNow()
	if e.draft.Structured() && !e.guided && len(e.diagnostics) > 0 {
		e.notify("This document has findings. ^T goes to the next one.")
	}
	var work *store.Work
	e.recovery, work = e.file.Recover()
	if work != nil && !bytes.Equal(work.Content, e.file.Content) {
		e.offerRecovery(work)
	} else {
		e.recovery.Discard()
	}
	e.kept = e.draft.Content()
	e.fallBackToText()
}

// Init has nothing to start.
func (e *editor) Init() tea.Cmd { return nil }

// Update takes one event.
func (e *editor) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		e.width = msg.Width
		e.height = msg.Height
	case *assessment:
		e.assessing = false
		e.receive(msg)
	case tea.KeyPressMsg, tea.PasteMsg:
		e.notice = notice{}
		e.take(msg)
		e.keepWork()
	}
	if e.done {
		return e, tea.Quit
	}
	return e, e.assessLater()
}

func (e *editor) take(msg tea.Msg) {
	key := keyOf(msg)
	if e.overlay != nil {
		e.overlay.take(e, msg)
	} else if !e.command(key) {
		if e.inOutline {
			e.outlineKey(key)
		} else {
			e.formKey(key, msg)
		}
	}
	e.fallBackToText()
}

func (e *editor) fallBackToText() {
	if e.overlay == nil && !e.draft.Structured() {
		e.openSource()
	}
}

// keyOf names a key, and gives "" for a paste.
func keyOf(msg tea.Msg) string {
	if key, is := msg.(tea.KeyPressMsg); is {
		return key.String()
	}
	return ""
}

// textOf gives what a key or a paste would insert.
func textOf(msg tea.Msg) string {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		return msg.Text
	case tea.PasteMsg:
		return msg.Content
	}
	return ""
}

// newInput makes a line of text to edit. It is drawn by drawInput, which counts
// wide characters.
func newInput() textinput.Model {
	input := textinput.New()
	input.SetVirtualCursor(false)
	input.KeyMap.Paste.SetEnabled(false) // it would run a clipboard program
	input.Focus()
	return input
}
