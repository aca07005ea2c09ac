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

// source edits the file as text, which is the only way to mend one that is not
// well-formed. A line that is not edited keeps its bytes.
type source struct {
	lines     []string
	line, top int
	input     textinput.Model
}

var declaredEncoding = regexp.MustCompile(`^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])[^"'>]*`)

func (e *editor) openSource() {
	s := &source{input: newInput()}
	s.load(e.draft.Content())
	if faults := e.textFaults(); len(faults) > 0 {
		s.goTo(faults[0].At.Line-1, faults[0].At.Column-1)
	}
	e.overlay = s
}

func (s *source) load(content []byte) {
	text, fault := xmltree.Decode(content)
	if fault == nil && !utf8.Valid(content) && utf8.ValidString(text) { // it is decoded now, and will be written so
		text = declaredEncoding.ReplaceAllString(text, "${1}UTF-8")
	}
	s.lines = strings.Split(text, "\n")
	s.goTo(s.line, s.input.Position())
}

// textFaults lists the faults that reading the text finds.
func (e *editor) textFaults() []schema.Fault {
	return schema.Read(e.File, e.draft.Content(), e.Kind).Faults
}

// tabMark stands for a tab in the line under edit, which could not hold one.
const tabMark = "⇥"

func (s *source) goTo(line, column int) {
	s.line = max(min(line, len(s.lines)-1), 0)
	// One character for each, so that columns stay true.
	s.input.SetValue(strings.NewReplacer("\t", tabMark, "\ufffd", "¿").Replace(terminal.Printable(s.lines[s.line])))
	s.input.SetCursor(column)
}

func (s *source) take(e *editor, msg tea.Msg) {
	key := keyOf(msg)
	column := s.input.Position()
	was := slices.Clone(s.lines)
	switch text := textOf(msg); {
	case key == "esc" || key == "ctrl+x":
		e.draft.Settle()
		if !e.draft.Structured() {
			e.complain(errors.New("the form cannot be shown until this is mended"))
			return
		}
		e.overlay = nil
		e.show(e.page)
	case e.command(key):
		s.load(e.draft.Content())
		return
	case key == "up" || key == "down" || key == "pgup" || key == "pgdown":
		e.draft.Settle()
		s.goTo(s.line+scrollOf(key, e.height), column)
	case key == "enter":
		s.insert("\n")
	case strings.ContainsAny(text, "\r\n"):
		s.insert(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text))
	case key == "backspace" && column == 0:
		s.join(s.line - 1)
	case key == "delete" && column == len([]rune(s.input.Value())):
		s.join(s.line)
	default:
		before := s.input.Value()
		s.input, _ = s.input.Update(msg)
		if s.input.Value() != before {
			s.lines[s.line] = s.input.Value()
		}
	}
	if !slices.Equal(was, s.lines) {
		e.draft.TypeSource([]byte(strings.ReplaceAll(strings.Join(s.lines, "\n"), tabMark, "\t")))
		e.show(e.page)
	}
}

func (s *source) insert(text string) {
	line := []rune(s.input.Value())
	column := s.input.Position()
	added := strings.Split(string(line[:column])+text, "\n")
	last := len(added) - 1
	end := len([]rune(added[last]))
	added[last] += string(line[column:])
	s.lines = slices.Replace(s.lines, s.line, s.line+1, added...)
	s.goTo(s.line+last, end)
}

// join makes one line of a line and the next.
func (s *source) join(line int) {
	if line >= 0 && line+1 < len(s.lines) {
		column := len([]rune(s.lines[line]))
		s.lines = slices.Replace(s.lines, line, line+2, s.lines[line]+s.lines[line+1])
		s.goTo(line, column)
	}
}

func (s *source) hints() []hint {
	return []hint{{"Esc", "back to the form"}, {"^S", "save"}, {"^Q", "quit"}, {"^Z", "undo"}, {"^Y", "redo"}}
}

func (s *source) draw(e *editor, width, height int) canvas {
	faults := e.textFaults()
	var head, text canvas
	if len(faults) == 0 {
		head.add(" "+styles.good.Render("✓ The text can be read. Esc shows it as a form."), "")
	} else {
		f := faults[0]
		message := fmt.Sprintf("✗ Line %d: %s", f.At.Line, strings.TrimSuffix(f.Message+"; "+f.Fix, "; "))
		lines := wrap(message, width-2)
		head.add(indented(" ", painted(styles.bad, append(lines, "")[:min(max(len(lines), 2), height/2)]))...)
	}
	for i, line := range s.lines {
		number := styles.faint.Render(fmt.Sprintf("%4d  ", i+1))
		if slices.ContainsFunc(faults, func(f schema.Fault) bool { return f.At.Line == i+1 }) {
			number = styles.bad.Render(fmt.Sprintf("%4d✗ ", i+1))
		}
		if i == s.line {
			text.addInput(number, s.input, width-1)
		} else {
			text.add(number + clean(line))
		}
	}
	return head.above(text.window(&s.top, s.line, s.line+1, width, height-len(head.lines)))
}
