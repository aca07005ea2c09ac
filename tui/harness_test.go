package tui

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/samples"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

var today = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

// session drives an editor with keys, without a terminal. Its methods return the session, so that steps can be chained.
type session struct {
	*editor
	t testing.TB
	// keystrokes counts the keys sent by press, and so leaves out typed values.
	keystrokes int
}

// starterSite creates the site that esla init writes, adds the given documents, and returns its folder.
func starterSite(t testing.TB, documents map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	testkit.Check(t, samples.Start(folder))
	for name, text := range documents {
		writeFile(t, filepath.Join(folder, name), testkit.Expand(text))
	}
	return folder
}

func writeFile(t testing.TB, file, text string) {
	t.Helper()
	testkit.Check(t, os.WriteFile(file, []byte(text), 0o644))
}

func readFile(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	testkit.Check(t, err)
	return string(text)
}

func openSession(t testing.TB, folder, name string) *session {
	t.Helper()
	o := Options{File: filepath.Join(folder, name), From: today}
	if model.IsSite(folder) {
		o.Site = folder
	}
	e, err := newEditor(o)
	testkit.Check(t, err)
	t.Cleanup(func() { e.recovery.Release() })
	return &session{editor: e, t: t}
}

// send delivers an event, and then runs each command that results, such as the assessment.
func (s *session) send(msg tea.Msg) {
	_, command := s.Update(msg)
	for command != nil && !s.done {
		_, command = s.Update(command())
	}
}

var keyCodes = map[string]rune{
	"enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "f1": tea.KeyF1,
	"backspace": tea.KeyBackspace, "delete": tea.KeyDelete,
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight,
	"home": tea.KeyHome, "end": tea.KeyEnd, "pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown,
}

// keyPress returns the event for a key's name, such as "enter", "^s", "shift+up" or "é".
func keyPress(name string) tea.KeyPressMsg {
	if letter, ok := strings.CutPrefix(name, "^"); ok {
		return tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
	}
	if arrow, ok := strings.CutPrefix(name, "shift+"); ok {
		return tea.KeyPressMsg{Code: keyCodes[arrow], Mod: tea.ModShift}
	}
	if code, ok := keyCodes[name]; ok {
		return tea.KeyPressMsg{Code: code}
	}
	text := strings.Replace(name, "space", " ", 1)
	return tea.KeyPressMsg{Code: []rune(text)[0], Text: text}
}

// press sends keys, given as names separated by spaces.
func (s *session) press(keys string) *session {
	for name := range strings.FieldsSeq(keys) {
		s.keystrokes++
		s.send(keyPress(name))
	}
	return s
}

func (s *session) typeText(text string) *session {
	for _, r := range text {
		s.send(tea.KeyPressMsg{Code: r, Text: string(r)})
	}
	return s
}

// goTo moves to a field by searching for it.
func (s *session) goTo(words string) *session { return s.press("^f").typeText(words).press("enter") }

var emptyLines = regexp.MustCompile(`( *│? *\n)+`)

func (s *session) screen() string {
	return emptyLines.ReplaceAllString(ansi.Strip(s.View().Content), "\n")
}

var whiteSpace = regexp.MustCompile(`\s+`)

// shows checks that each text is on the screen, ignoring differences in white space.
func (s *session) shows(texts ...string) *session {
	s.t.Helper()
	return s.checkScreen(true, texts)
}

// hides checks that none of the texts is on the screen.
func (s *session) hides(texts ...string) *session {
	s.t.Helper()
	return s.checkScreen(false, texts)
}

func (s *session) checkScreen(want bool, texts []string) *session {
	s.t.Helper()
	for _, text := range texts {
		if strings.Contains(whiteSpace.ReplaceAllString(s.screen(), " "), text) != want {
			s.t.Fatalf("%q is on the screen: %v, want %v\n%s", text, !want, want, s.screen())
		}
	}
	return s
}

func (s *session) enlarge() *session {
	s.send(tea.WindowSizeMsg{Width: 140, Height: 60})
	return s
}

// contains checks that each text is in the document, ignoring line breaks and indentation. A text that starts with
// "no " must be absent.
func (s *session) contains(texts ...string) *session {
	s.t.Helper()
	content := regexp.MustCompile(`\n *`).ReplaceAllString(string(s.draft.Content()), "")
	for _, text := range texts {
		fragment, wantAbsent := strings.CutPrefix(text, "no ")
		if strings.Contains(content, fragment) == wantAbsent {
			s.t.Fatalf("the document should contain %s\n%s", text, s.draft.Content())
		}
	}
	return s
}

// webContract returns a contract, in the shorthand of testkit.Expand, that guarantees bandwidth to one web site.
func webContract(name, port, bandwidth string) string {
	return `{contract ` + name + ` 2027-01-01 2027-12-31}<HTTPService Name="web">{at 127.0.0.1 ` + port +
		`}<Event Value="Initial"><ResourceList>{bandwidth ` + bandwidth + `}</ResourceList></Event></HTTPService>{end}`
}

func layoutOf(files ...string) string {
	contracts := "<SLA>" + strings.Join(files, "</SLA><SLA>") + "</SLA>"
	return "<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>" + contracts + "</ND></Communications></DOC>"
}
