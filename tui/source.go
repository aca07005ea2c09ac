package tui

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// sourceEditor is an overlay that edits the document as text, which is the only way to fix XML that is not
// well-formed. Lines that the user does not edit keep their exact bytes.
type sourceEditor struct {
	lines []string
	// line is the index of the line that has the cursor, and input holds that line's text.
	line  int
	input textinput.Model
	// top is the first line in view.
	top int
}

// declaredEncoding matches an XML declaration up to the end of its encoding's name. Group 1 is all before the name.
var declaredEncoding = regexp.MustCompile(`^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])[^"'>]*`)

// tabMark replaces tabs in the cursor's line, because a text input cannot hold them.
const tabMark = "⇥"

// openSource opens the source editor, with the cursor on the first fault.
func (e *editor) openSource() {
	s := &sourceEditor{input: newInput()}
	s.load(e.draft.Content())
	if faults := e.parseFaults(); len(faults) > 0 {
		s.moveTo(faults[0].At.Line-1, faults[0].At.Column-1)
	}
	e.overlay = s
}

// load replaces the text, and keeps the cursor's position.
func (s *sourceEditor) load(content []byte) {
	text, fault := xmltree.Decode(content)
	if fault == nil && !utf8.Valid(content) && utf8.ValidString(text) {
		// The text was converted from another encoding, and will be saved as UTF-8.
		text = declaredEncoding.ReplaceAllString(text, "${1}UTF-8")
	}
	s.lines = strings.Split(text, "\n")
	s.moveTo(s.line, s.input.Position())
}

// parseFaults lists the draft's syntax and structure faults.
func (e *editor) parseFaults() []schema.Fault {
	return schema.Read(e.File, e.draft.Content(), e.Kind).Faults
}

// moveTo moves the cursor. Lines and columns count from 0.
func (s *sourceEditor) moveTo(line, column int) {
	s.line = max(min(line, len(s.lines)-1), 0)
	// Each character that the input cannot hold is replaced by exactly one, so that columns stay correct.
	replacer := strings.NewReplacer("\t", tabMark, "\ufffd", "¿")
	s.input.SetValue(replacer.Replace(terminal.Printable(s.lines[s.line])))
	s.input.SetCursor(column)
}

func (s *sourceEditor) handleInput(e *editor, msg tea.Msg) {
	key := keyName(msg)
	if key == "esc" || key == "ctrl+x" {
		e.closeSource()
		return
	}
	if b, ok := e.bindingFor(key); ok {
		e.runBinding(b)
		s.load(e.draft.Content())
		return
	}
	if key == "up" || key == "down" || key == "pgup" || key == "pgdown" {
		e.draft.EndTyping()
		s.moveTo(s.line+scrollDistance(key, e.height), s.input.Position())
		return
	}
	before := slices.Clone(s.lines)
	s.editText(key, msg)
	if !slices.Equal(before, s.lines) {
		text := strings.ReplaceAll(strings.Join(s.lines, "\n"), tabMark, "\t")
		e.draft.TypeSource([]byte(text))
		e.show(e.page)
	}
}

// closeSource returns to the form, unless the document is still not well-formed.
func (e *editor) closeSource() {
	e.draft.EndTyping()
	if !e.draft.Structured() {
		e.showError(errors.New("the form cannot be shown until this is fixed"))
		return
	}
	e.overlay = nil
	e.show(e.page)
}

// editText applies a key press or a paste to the text.
func (s *sourceEditor) editText(key string, msg tea.Msg) {
	text := insertedText(msg)
	column := s.input.Position()
	switch {
	case key == "enter":
		s.insert("\n")
	case strings.ContainsAny(text, "\r\n"):
		s.insert(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text))
	case key == "backspace" && column == 0:
		s.joinWithNext(s.line - 1)
	case key == "delete" && column == utf8.RuneCountInString(s.input.Value()):
		s.joinWithNext(s.line)
	default:
		before := s.input.Value()
		s.input, _ = s.input.Update(msg)
		if s.input.Value() != before {
			s.lines[s.line] = s.input.Value()
		}
	}
}

// insert inserts text, which may have several lines, and moves the cursor to its end.
func (s *sourceEditor) insert(text string) {
	line := []rune(s.input.Value())
	column := s.input.Position()
	newLines := strings.Split(string(line[:column])+text, "\n")
	last := len(newLines) - 1
	endColumn := utf8.RuneCountInString(newLines[last])
	newLines[last] += string(line[column:])
	s.lines = slices.Replace(s.lines, s.line, s.line+1, newLines...)
	s.moveTo(s.line+last, endColumn)
}

// joinWithNext joins a line with the next one, if both exist, and moves the cursor to where they meet.
func (s *sourceEditor) joinWithNext(line int) {
	if line < 0 || line+1 >= len(s.lines) {
		return
	}
	column := utf8.RuneCountInString(s.lines[line])
	s.lines = slices.Replace(s.lines, line, line+2, s.lines[line]+s.lines[line+1])
	s.moveTo(line, column)
}

func (s *sourceEditor) hints() []hint {
	return []hint{
		{key: "Esc", action: "back to the form"},
		{key: "^S", action: "save"},
		{key: "^Q", action: "quit"},
		{key: "^Z", action: "undo"},
		{key: "^Y", action: "redo"},
	}
}

func (s *sourceEditor) draw(e *editor, width, height int) canvas {
	faults := e.parseFaults()
	header := canvas{lines: drawFirstFault(faults, width, height/2)}
	var text canvas
	for i, line := range s.lines {
		number := styles.faint.Render(fmt.Sprintf("%4d  ", i+1))
		if slices.ContainsFunc(faults, func(f schema.Fault) bool { return f.At.Line == i+1 }) {
			number = styles.bad.Render(fmt.Sprintf("%4d✗ ", i+1))
		}
		if i == s.line {
			text.addInput(number, s.input, width-1)
		} else {
			text.add(number + printable(line))
		}
	}
	return header.above(text.viewport(&s.top, s.line, s.line+1, width, height-len(header.lines)))
}

// drawFirstFault draws the source editor's header. A short message is padded to two lines, so that the text below
// does not shift as faults come and go.
func drawFirstFault(faults []schema.Fault, width, maxHeight int) []string {
	if len(faults) == 0 {
		return []string{" " + styles.good.Render("✓ The text can be read. Esc shows it as a form."), ""}
	}
	fault := faults[0]
	text := strings.TrimSuffix(fault.Message+"; "+fault.Fix, "; ")
	lines := wrap(fmt.Sprintf("✗ Line %d: %s", fault.At.Line, text), width-2)
	if len(lines) < 2 {
		lines = append(lines, "")
	}
	lines = lines[:min(len(lines), maxHeight)]
	return indentLines(" ", styleLines(styles.bad, lines))
}
