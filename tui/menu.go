package tui

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"golang.org/x/text/language"
	"golang.org/x/text/search"
)

// menu is a list to pick from. A question has a key for each answer, and any
// other list is narrowed by typing.
type menu struct {
	title   string
	text    []string
	entries []entry
	cursor  int
	top     int

	isQuestion, isReview bool
	filter               textinput.Model
	// otherwise, if set, takes typed text that is none of the entries.
	otherwise func(text string)
	cancel    func()
}

type entry struct {
	key, group, label, note string
	run                     func()
}

func (e *editor) choose(title string, entries []entry) *menu {
	m := &menu{title: title, entries: entries, filter: newInput(), cancel: func() {}}
	e.overlay = m
	return m
}

func (e *editor) ask(title string, text []string, answers ...entry) *menu {
	m := e.choose(title, answers)
	m.text = text
	m.isQuestion = true
	return m
}

// matching lists the entries that have every word of the filter, whatever their
// case and accents. One that is just what was typed comes first.
func (m *menu) matching() []entry {
	typed := strings.TrimSpace(m.filter.Value())
	if typed == "" {
		return m.entries
	}
	found := slices.Clone(m.entries)
	for word := range strings.FieldsSeq(typed) {
		pattern := search.New(language.Und, search.Loose).CompileString(word)
		found = slices.DeleteFunc(found, func(en entry) bool {
			start, _ := pattern.IndexString(en.group + " " + en.label + " " + en.note)
			return start < 0
		})
	}
	rank := func(en entry) int {
		switch {
		case strings.EqualFold(en.label, typed) || en.note == typed:
			return 0
		case strings.HasPrefix(strings.ToLower(en.label), strings.ToLower(typed)):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(found, func(a, b entry) int { return rank(a) - rank(b) })
	if m.otherwise != nil && (len(found) == 0 || rank(found[0]) > 0) {
		found = append(found, entry{label: "Use “" + typed + "”", run: func() { m.otherwise(typed) }})
	}
	return found
}

func (m *menu) take(e *editor, msg tea.Msg) {
	entries := m.matching()
	key := keyOf(msg)
	answer := slices.IndexFunc(entries, func(en entry) bool { return en.key != "" && strings.EqualFold(en.key, key) })
	switch {
	case key == "esc" || key == "ctrl+c" || key == "pgup" && m.isReview:
		e.overlay = nil
		m.cancel()
	case (m.isReview || !m.isQuestion) && (key == "ctrl+q" || key == "ctrl+s" || key == "ctrl+p" || key == "ctrl+t"):
		e.overlay = nil
		e.command(key)
	case key == "enter" && len(entries) > 0:
		e.overlay = nil
		entries[m.cursor].run()
	case answer >= 0:
		e.overlay = nil
		entries[answer].run()
	case scrollOf(key, e.height) != 0:
		m.cursor = max(min(m.cursor+scrollOf(key, e.height), len(entries)-1), 0)
	case !m.isQuestion:
		m.filter, _ = m.filter.Update(msg)
		m.cursor = 0
	}
}

// scrollOf gives how far a key moves through a list, or 0.
func scrollOf(key string, height int) int {
	return map[string]int{"up": -1, "shift+tab": -1, "down": +1, "tab": +1, "pgup": -height / 2, "pgdown": height / 2}[key]
}

func (m *menu) hints() []hint {
	hints := []hint{{"↑↓", "move"}, {"Enter", "choose"}, {"Esc", "back"}}
	if m.isQuestion {
		return append(hints, hint{"a letter", "chooses its line"})
	}
	return append(hints, hint{"typing", "narrows the list"})
}

func (m *menu) draw(_ *editor, width, height int) canvas {
	var head canvas
	if title := " " + styles.title.Render(clean(m.title)); m.isQuestion {
		head.add(title)
	} else {
		head.addInput(title+styles.faint.Render("  › "), m.filter, width)
	}
	for _, paragraph := range m.text {
		head.add(indented(" ", wrap(paragraph, width-2))...)
	}
	head.add("")

	var list canvas
	entries := m.matching()
	labelWidth := 0
	for _, en := range entries {
		if en.note != "" {
			labelWidth = min(max(labelWidth, widthOf(clean(en.label))), width/2)
		}
	}
	var from, to int
	for i, en := range entries {
		start := len(list.lines)
		if en.group != "" && (i == 0 || en.group != entries[i-1].group) {
			list.add(" " + styles.heading.Render(clean(en.group)))
		}
		list.add(en.draw(i == m.cursor, labelWidth, width)...)
		if i == m.cursor {
			from = start
			to = len(list.lines)
		}
	}
	if len(entries) == 0 {
		list.add(styles.faint.Render("   Nothing matches."))
	}
	head.add(list.window(&m.top, from, to, width, height-len(head.lines)).lines...)
	return head
}

func (en entry) draw(focused bool, labelWidth, width int) []string {
	lead := "   "
	style := styles.plain
	if focused {
		lead = " " + styles.accent.Render("▸") + " "
		style = styles.focus
	}
	if en.key != "" {
		lead += styles.key.Render(strings.ToUpper(en.key)) + "  "
	}
	lines := wrap(en.label, width-widthOf(lead)-2)
	room := width - widthOf(lead) - labelWidth - 4
	if en.note != "" {
		lines = []string{fit(clean(en.label), labelWidth)}
	}
	for i := range lines {
		lines[i] = lead + style.Render(lines[i])
		lead = strings.Repeat(" ", widthOf(lead))
	}
	if en.note != "" {
		for i, note := range wrap(strings.ReplaceAll(en.note, "`", ""), room) {
			if i > 0 {
				lines = append(lines, lead+strings.Repeat(" ", labelWidth))
			}
			lines[i] += "  " + styles.faint.Render(note)
		}
	}
	return lines
}
