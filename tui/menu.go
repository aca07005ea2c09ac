package tui

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"golang.org/x/text/language"
	"golang.org/x/text/search"
)

// menu is an overlay with a list of entries to pick from. In a question, each answer has a shortcut key. In any other
// menu, typing filters the list.
type menu struct {
	title string
	// text has the paragraphs between the title and the entries.
	text    []string
	entries []entry
	// cursor is an index in the entries that match the filter.
	cursor int
	// top is the first line in view.
	top int

	isQuestion bool
	// isReview marks the review screen, a question that also serves as the last step of the guided path.
	isReview bool
	filter   textinput.Model
	// onOther, if set, lets the user pick the filter's text as a value although no entry has it.
	onOther func(text string)
	// onCancel, if set, is called when the user closes the menu without picking.
	onCancel func()
}

// entry is one item of a menu.
type entry struct {
	// key is the shortcut for an answer to a question, or "".
	key string
	// group is the heading above a run of consecutive entries, or "".
	group string
	label string
	// detail is shown faintly beside the label.
	detail string
	// run is called after the menu has closed.
	run func()
	// isFallback puts the entry after every other entry that matches a filter.
	isFallback bool
}

// keepEditingEntry returns the answer that only closes a question.
func keepEditingEntry() entry { return entry{key: "k", label: "Keep editing", run: func() {}} }

// openMenu shows a list that typing filters.
func (e *editor) openMenu(title string, entries []entry) *menu {
	m := &menu{title: title, entries: entries, filter: newInput()}
	e.overlay = m
	return m
}

// ask shows a question.
func (e *editor) ask(title string, text []string, answers ...entry) *menu {
	m := e.openMenu(title, answers)
	m.text = text
	m.isQuestion = true
	return m
}

// matching lists the entries that contain every word of the filter, ignoring case and accents. Exact matches come
// first, and then the entries with a word in their labels that starts with the filter.
func (m *menu) matching() []entry {
	typed := strings.TrimSpace(m.filter.Value())
	if typed == "" {
		return m.entries
	}
	found := slices.Clone(m.entries)
	for word := range strings.FieldsSeq(typed) {
		pattern := search.New(language.Und, search.Loose).CompileString(word)
		found = slices.DeleteFunc(found, func(en entry) bool {
			start, _ := pattern.IndexString(en.group + " " + en.label + " " + en.detail)
			return start < 0
		})
	}
	const exact, prefix, other, fallback = 0, 1, 2, 3
	rank := func(en entry) int {
		switch {
		case en.isFallback:
			return fallback
		case strings.EqualFold(en.label, typed) || en.detail == typed:
			return exact
		case strings.Contains(" "+strings.ToLower(en.label), " "+strings.ToLower(typed)):
			return prefix
		}
		return other
	}
	slices.SortStableFunc(found, func(a, b entry) int { return rank(a) - rank(b) })
	if m.onOther != nil && (len(found) == 0 || rank(found[0]) != exact) {
		found = append(found, entry{label: "Use “" + typed + "”", run: func() { m.onOther(typed) }})
	}
	return found
}

func (m *menu) handleInput(e *editor, msg tea.Msg) {
	entries := m.matching()
	key := keyName(msg)
	shortcut := slices.IndexFunc(entries, func(en entry) bool { return en.key != "" && strings.EqualFold(en.key, key) })
	scroll := scrollDistance(key, e.height)
	switch {
	case key == "esc" || key == "ctrl+c" || key == "pgup" && m.isReview:
		e.overlay = nil
		if m.onCancel != nil {
			m.onCancel()
		}
	case m.passesToEditor(key):
		e.closeOverlayAndRun(key)
	case key == "enter" && len(entries) > 0:
		e.overlay = nil
		entries[m.cursor].run()
	case shortcut >= 0:
		e.overlay = nil
		entries[shortcut].run()
	case scroll != 0:
		m.cursor = max(min(m.cursor+scroll, len(entries)-1), 0)
	case !m.isQuestion:
		m.filter, _ = m.filter.Update(msg)
		m.cursor = 0
	}
}

// passesToEditor reports whether a key closes the menu and runs its usual command. A question other than the review
// must be answered first.
func (m *menu) passesToEditor(key string) bool {
	if m.isQuestion && !m.isReview {
		return false
	}
	return key == "ctrl+q" || key == "ctrl+s" || key == "ctrl+p" || key == "ctrl+t"
}

// scrollDistance returns how many lines a key moves down a list: negative for up, and 0 if the key does not scroll.
func scrollDistance(key string, screenHeight int) int {
	switch key {
	case "up", "shift+tab":
		return -1
	case "down", "tab":
		return +1
	case "pgup":
		return -screenHeight / 2
	case "pgdown":
		return screenHeight / 2
	}
	return 0
}

func (m *menu) hints() []hint {
	hints := []hint{{key: "↑↓", action: "move"}, {key: "Enter", action: "choose"}, {key: "Esc", action: "back"}}
	if m.isQuestion {
		return append(hints, hint{key: "a letter", action: "chooses its line"})
	}
	return append(hints, hint{key: "typing", action: "narrows the list"})
}

func (m *menu) draw(_ *editor, width, height int) canvas {
	var header canvas
	title := " " + styles.title.Render(printable(m.title))
	if m.isQuestion {
		header.add(title)
	} else {
		header.addInput(title+styles.faint.Render("  › "), m.filter, width)
	}
	for _, paragraph := range m.text {
		header.add(indentLines(" ", wrap(paragraph, width-2))...)
	}
	header.add("")
	return header.above(m.drawEntries(width, height-len(header.lines)))
}

// drawEntries draws the entries that match the filter, scrolled to show the cursor.
func (m *menu) drawEntries(width, height int) canvas {
	entries := m.matching()
	labelWidth := 0
	for _, en := range entries {
		if en.detail != "" {
			labelWidth = max(labelWidth, widthOf(printable(en.label)))
		}
	}
	labelWidth = min(labelWidth, width/2)

	var list canvas
	var cursorStart, cursorEnd int
	for i, en := range entries {
		start := len(list.lines)
		if en.group != "" && (i == 0 || en.group != entries[i-1].group) {
			list.add(" " + styles.heading.Render(printable(en.group)))
		}
		list.add(en.draw(i == m.cursor, labelWidth, width)...)
		if i == m.cursor {
			cursorStart = start
			cursorEnd = len(list.lines)
		}
	}
	if len(entries) == 0 {
		list.add(styles.faint.Render("   Nothing matches."))
	}
	return list.viewport(&m.top, cursorStart, cursorEnd, width, height)
}

// draw returns the entry's lines. An entry with a detail has two columns, and only the detail wraps.
func (en entry) draw(focused bool, labelWidth, width int) (lines []string) {
	prefix, style := cursorMarker(focused)
	if en.key != "" {
		prefix += styles.key.Render(strings.ToUpper(en.key)) + "  "
	}
	indent := strings.Repeat(" ", widthOf(prefix))
	if en.detail == "" {
		for _, label := range wrap(en.label, width-len(indent)-2) {
			lines = append(lines, prefix+style.Render(label))
			prefix = indent
		}
		return lines
	}
	labelColumn := prefix + style.Render(fitWidth(printable(en.label), labelWidth))
	for _, detail := range wrap(strings.ReplaceAll(en.detail, "`", ""), width-len(indent)-labelWidth-4) {
		lines = append(lines, labelColumn+"  "+styles.faint.Render(detail))
		labelColumn = indent + strings.Repeat(" ", labelWidth)
	}
	return lines
}
