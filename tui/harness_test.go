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

// session is an editor driven by keys, with no terminal.
type session struct {
	*editor
	t testing.TB
	// keystrokes counts all but the typed values.
	keystrokes int
}

// starterSite is what esla init makes, with some more documents.
func starterSite(t testing.TB, documents map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	testkit.Check(t, samples.Start(folder))
	for name, text := range documents {
		write(t, filepath.Join(folder, name), testkit.Expand(text))
	}
	return folder
}

func write(t testing.TB, file, text string) {
	t.Helper()
	testkit.Check(t, os.WriteFile(file, []byte(text), 0o644))
}

func read(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	testkit.Check(t, err)
	return string(text)
}

func edit(t testing.TB, folder, name string) *session {
	t.Helper()
	o := Options{File: filepath.Join(folder, name), From: today}
	if model.IsSite(folder) {
		o.Site = folder
	}
	e, err := open(o)
	testkit.Check(t, err)
	t.Cleanup(func() { e.recovery.Release() })
	return &session{editor: e, t: t}
}

// send delivers an event, and then whatever it sets off.
func (s *session) send(msg tea.Msg) {
	for _, next := s.Update(msg); next != nil && !s.done; {
		_, next = s.Update(next())
	}
}

var keyCodes = map[string]rune{
	"enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "backspace": tea.KeyBackspace, "delete": tea.KeyDelete,
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "home": tea.KeyHome, "end": tea.KeyEnd,
	"pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown, "f1": tea.KeyF1,
}

// press takes keys by name, with spaces between them.
func (s *session) press(keys string) *session {
	for name := range strings.FieldsSeq(keys) {
		var key tea.KeyPressMsg
		if letter, is := strings.CutPrefix(name, "^"); is {
			key = tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
		} else if arrow, is := strings.CutPrefix(name, "shift+"); is {
			key = tea.KeyPressMsg{Code: keyCodes[arrow], Mod: tea.ModShift}
		} else {
			key.Code = keyCodes[name]
			if key.Code == 0 {
				key.Text = strings.Replace(name, "space", " ", 1)
				key.Code = []rune(key.Text)[0]
			}
		}
		s.keystrokes++
		s.send(key)
	}
	return s
}

func (s *session) write(text string) *session {
	for _, r := range text {
		s.send(tea.KeyPressMsg{Code: r, Text: string(r)})
	}
	return s
}

// at goes to a field by searching for it.
func (s *session) at(words string) *session { return s.press("^f").write(words).press("enter") }

var emptyLines = regexp.MustCompile(`( *│? *\n)+`)

func (s *session) screen() string {
	return emptyLines.ReplaceAllString(ansi.Strip(s.View().Content), "\n")
}

var gaps = regexp.MustCompile(`\s+`)

// shows looks for texts on the screen, whatever the spaces between their words.
func (s *session) shows(texts ...string) *session {
	s.t.Helper()
	return s.check(true, texts)
}

func (s *session) lacks(texts ...string) *session {
	s.t.Helper()
	return s.check(false, texts)
}

func (s *session) check(want bool, texts []string) *session {
	s.t.Helper()
	for _, text := range texts {
		if strings.Contains(gaps.ReplaceAllString(s.screen(), " "), text) != want {
			s.t.Fatalf("%q is on the screen: %v, want %v\n%s", text, !want, want, s.screen())
		}
	}
	return s
}

func (s *session) roomy() *session {
	s.send(tea.WindowSizeMsg{Width: 140, Height: 60})
	return s
}

// holds looks for texts in the document, whatever its indents.
func (s *session) holds(texts ...string) *session {
	s.t.Helper()
	content := regexp.MustCompile(`\n *`).ReplaceAllString(string(s.draft.Content()), "")
	for _, text := range texts {
		if absent, is := strings.CutPrefix(text, "no "); strings.Contains(content, absent) == is {
			s.t.Fatalf("the document does not hold %s\n%s", text, s.draft.Content())
		}
	}
	return s
}

// shop is a contract with one web site of some bandwidth.
func shop(name, port, bandwidth string) string {
	return `{contract ` + name + ` 2027-01-01 2027-12-31}<HTTPService Name="web">{at 127.0.0.1 ` + port +
		`}<Event Value="Initial"><ResourceList>{bandwidth ` + bandwidth + `}</ResourceList></Event></HTTPService>{end}`
}

func layoutOf(files ...string) string {
	return "<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>" + strings.Join(files, "</SLA><SLA>") + "</SLA></ND></Communications></DOC>"
}
