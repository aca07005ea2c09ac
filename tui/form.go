package tui

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
)

// handleFormKey handles a key press or a paste while the cursor is in the form.
func (e *editor) handleFormKey(key string, msg tea.Msg) {
	row := e.currentRow()
	switch {
	case leavesField(key) && row.Kind == draft.Field && !e.inputSelected && row.LacksUnit():
		e.askForUnit(row, func() { e.handleFormKey(key, msg) })
	case key == "up" && e.moveInProse(-1), key == "down" && e.moveInProse(+1):
	case key == "up" || key == "shift+tab":
		e.moveCursor(-1, isSelectable)
	case key == "down" || key == "tab":
		e.moveCursor(+1, isSelectable)
	case key == "pgup":
		e.turnPage(-1)
	case key == "pgdown":
		e.turnPage(+1)
	case key == "esc" && e.guided:
		e.endTyping()
		e.toggleGuide()
		e.inOutline = true
		e.notify("This is the outline, which has every field. ^G goes back to the guided path.")
	case key == "esc":
		e.endTyping()
		e.inOutline = true
	case key == "enter":
		e.activate(row)
	case row.Kind == draft.Variant:
		e.handleVariantKey(key, msg, row)
	case row.Kind == draft.Field && e.draft.HasChoices(row.Part):
		e.handleChoiceKey(key, msg, row)
	case row.Kind == draft.Field:
		e.handleTextKey(key, msg, row)
	case row.Kind == draft.Fact && insertedText(msg) != "":
		e.refuseEdit(row)
	case key == "space":
		e.activate(row)
	case key == "left" && !e.guided:
		e.inOutline = true
	}
}

// refuseEdit says why a fact cannot be changed.
func (e *editor) refuseEdit(fact draft.Row) {
	e.showError(errors.New("this is not for editing. " + fact.Help))
}

func leavesField(key string) bool {
	return slices.Contains([]string{"enter", "up", "down", "tab", "shift+tab", "pgup", "pgdown", "esc"}, key)
}

// askForUnit asks for the unit of a number that was just typed without one, and would otherwise mean bytes or
// seconds, or nothing. It calls then once the user has chosen.
func (e *editor) askForUnit(row draft.Row, then func()) {
	var entries []entry
	for _, unit := range row.Place.Type.Units {
		amount := row.Value() + " " + unit
		entries = append(entries, entry{label: amount, run: func() {
			e.setValue(row, amount)
			then()
		}})
	}
	e.openMenu(row.Value()+" of what?", entries)
}

// activate does what Enter means on a row.
func (e *editor) activate(row draft.Row) {
	switch row.Kind {
	case nextStepButton:
		e.turnPage(+1)
	case extrasButton:
		e.openSlotsMenu(e.draft.Extras(e.step))
	case draft.Link:
		e.show(row.Path)
	case draft.Add:
		e.addItemAt(row.Part)
	case draft.Missing:
		e.show(e.draft.Perform(row.Completion()))
	case draft.Unknown:
		e.openMenu(row.Label+" does not belong here", e.actionEntries(e.draft.Repairs(row.Path), ""))
	default:
		if row.Needed && e.draft.HasChoices(row.Part) {
			e.openChoices(row, "")
			return
		}
		moved := e.moveCursor(+1, isEnterStop)
		if !moved {
			e.inOutline = true
		}
	}
}

// handleTextKey edits a free-text field. Several lines that are pasted into a list of values become one value each.
func (e *editor) handleTextKey(key string, msg tea.Msg, row draft.Row) {
	text := insertedText(msg)
	lines := nonBlankLines(text)
	if len(lines) > 1 && row.Place.Repeats && !row.Place.Prose {
		e.show(e.draft.PasteValues(row.Path, lines))
		return
	}
	if _, ok := msg.(tea.PasteMsg); ok {
		msg = tea.PasteMsg{Content: strings.Join(lines, " ")}
	}
	before := e.input.Value()
	if e.inputSelected && (text != "" || key == "backspace" || key == "delete") {
		e.input.SetValue("")
	}
	e.inputSelected = false
	e.input, _ = e.input.Update(msg)
	if e.input.Value() != before {
		e.draft.TypeValue(row.Path, e.input.Value())
		e.refresh()
	}
}

func nonBlankLines(text string) []string {
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	return slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" })
}

// arrowDirection returns -1 for the left arrow, +1 for the right arrow, and 0 for any other key.
func arrowDirection(key string) int {
	switch key {
	case "left":
		return -1
	case "right":
		return +1
	}
	return 0
}

// wrapIndex returns the index before (-1) or after (+1) i in a circular list. An i of -1 means that nothing is
// selected, and leads to the last or the first index.
func wrapIndex(i, direction, length int) int { return (max(i+direction, -1) + length) % length }

// handleChoiceKey edits a field that has a list of choices. The arrows step through the list, and typing opens it.
func (e *editor) handleChoiceKey(key string, msg tea.Msg, row draft.Row) {
	choices, _ := e.draft.Choices(row.Part)
	direction := arrowDirection(key)
	switch {
	case direction != 0 && len(choices) > 0:
		next := wrapIndex(e.currentChoice(row, choices), direction, len(choices))
		e.setValue(row, choices[next].Value)
	case key == "backspace" || key == "delete":
		if slices.ContainsFunc(choices, func(c draft.Choice) bool { return c.Value == "" }) {
			e.setValue(row, "")
		}
	case insertedText(msg) != "":
		e.openChoices(row, strings.TrimSpace(insertedText(msg)))
	}
}

// currentChoice returns the index of the choice that equals a field's value or default, or -1.
func (e *editor) currentChoice(row draft.Row, choices []draft.Choice) int {
	valueType := e.draft.TypeOf(row.Part)
	current, err := valueType.Canonical(cmp.Or(row.Value(), row.Place.Default))
	return slices.IndexFunc(choices, func(c draft.Choice) bool {
		if err != nil || c.Value == "" {
			return c.Value == row.Value()
		}
		return valueType.Compare(c.Value, current) == 0
	})
}

// setValue gives a field a value that the user has picked from a list.
func (e *editor) setValue(row draft.Row, value string) {
	e.draft.TypeValue(row.Path, value)
	e.refresh()
	if row.Place.Refers == schema.AGrade && value != "" {
		e.notify("Its priority, levels, reports, uptime, maintenance and usage terms are now those of " + value +
			". ^Z brings back what it had.")
	}
}

// openChoices opens a menu of a field's choices, with an initial filter.
func (e *editor) openChoices(row draft.Row, filter string) {
	choices, allowsOther := e.draft.Choices(row.Part)
	pick := func(value string) {
		e.setValue(row, value)
		e.moveCursor(+1, isEnterStop)
	}
	var entries []entry
	for _, choice := range choices {
		entries = append(entries, entry{label: choice.Label, detail: choice.Help, run: func() { pick(choice.Value) }})
	}
	m := e.openMenu(row.Place.Caption(), entries)
	m.filter.SetValue(filter)
	if filter == "" {
		m.cursor = max(e.currentChoice(row, choices), 0)
	}
	if allowsOther {
		m.onOther = pick
	}
}

// handleVariantKey changes an item's kind. The arrows step through the kinds, and typing opens a menu of them.
func (e *editor) handleVariantKey(key string, msg tea.Msg, row draft.Row) {
	variants := e.draft.Variants(row.Path)
	current := slices.IndexFunc(variants, func(a draft.Action) bool { return a.Label == row.Place.Label })
	if direction := arrowDirection(key); direction != 0 && len(variants) > 0 {
		e.perform(variants[wrapIndex(current, direction, len(variants))])
	} else if text := insertedText(msg); text != "" {
		m := e.openMenu(row.Label, e.actionEntries(variants, ""))
		m.filter.SetValue(strings.TrimSpace(text))
		if key == "space" {
			m.cursor = max(current, 0)
		}
	}
}
