package tui

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
)

func (e *editor) formKey(key string, msg tea.Msg) {
	switch row := e.row(); {
	case slices.Contains(leavingKeys, key) && row.Kind == draft.Field && !e.selected && row.Bare():
		e.askUnit(row, func() { e.formKey(key, msg) })
	case key == "up" || key == "shift+tab":
		e.advance(-1, isStop)
	case key == "down" || key == "tab":
		e.advance(+1, isStop)
	case key == "pgup":
		e.turn(-1)
	case key == "pgdown":
		e.turn(+1)
	case key == "esc" && e.guided:
		e.settle()
		e.toggleGuide()
		e.inOutline = true
		e.notify("This is the outline, which has every field. ^G goes back to the guided path.")
	case key == "esc":
		e.settle()
		e.inOutline = true
	case key == "enter":
		e.activate(row)
	case row.Kind == draft.Variant:
		e.variantKey(key, msg, row)
	case row.Kind == draft.Field && e.draft.Chosen(row.Part):
		e.choiceKey(key, msg, row)
	case row.Kind == draft.Field:
		e.typeKey(key, msg, row)
	case key == "space":
		e.activate(row)
	case key == "left" && !e.guided:
		e.inOutline = true
	}
}

var leavingKeys = []string{"enter", "up", "down", "tab", "shift+tab", "pgup", "pgdown", "esc"}

// askUnit keeps a number that was just typed from being taken as bytes.
func (e *editor) askUnit(row draft.Row, then func()) {
	var entries []entry
	for _, unit := range row.Place.Type.Units {
		amount := row.Value() + " " + unit
		entries = append(entries, entry{label: amount, run: func() {
			e.pick(row, amount)
			then()
		}})
	}
	e.choose(row.Value()+" of what?", entries)
}

func (e *editor) activate(row draft.Row) {
	switch row.Kind {
	case onward:
		e.turn(+1)
	case draft.Link:
		e.show(row.Path)
	case draft.Add:
		e.addAt(row.Part)
	case draft.Gap:
		e.show(e.draft.Accept(row.Completion()))
	case draft.Stray:
		e.choose(row.Label+" does not belong here", e.entries(e.draft.Repairs(row.Path), ""))
	default:
		if row.Needed && e.draft.Chosen(row.Part) {
			e.listChoices(row, "")
		} else if !e.advance(+1, isQuestion) {
			e.inOutline = true
		}
	}
}

func (e *editor) typeKey(key string, msg tea.Msg, row draft.Row) {
	text := textOf(msg)
	lines := slices.DeleteFunc(strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }),
		func(line string) bool { return strings.TrimSpace(line) == "" })
	if len(lines) > 1 && row.Place.Repeats {
		e.show(e.draft.Extend(row.Path, lines))
		return
	}
	if _, pasted := msg.(tea.PasteMsg); pasted {
		msg = tea.PasteMsg{Content: strings.Join(lines, " ")}
	}
	before := e.input.Value()
	if e.selected && (text != "" || key == "backspace" || key == "delete") {
		e.input.SetValue("")
	}
	e.selected = false
	e.input, _ = e.input.Update(msg)
	if e.input.Value() != before {
		e.draft.Type(row.Path, e.input.Value())
		e.rebuild()
	}
}

// stepOf gives the way that a key steps through choices, or 0.
func stepOf(key string) int { return map[string]int{"left": -1, "right": +1}[key] }

// wrapIndex steps from one index of a ring to the next. -1 is before the first.
func wrapIndex(i, by, length int) int { return (max(i+by, -1) + length) % length }

func (e *editor) choiceKey(key string, msg tea.Msg, row draft.Row) {
	choices, _ := e.draft.Choices(row.Part)
	switch by := stepOf(key); {
	case by != 0 && len(choices) > 0:
		e.pick(row, choices[wrapIndex(e.chosenIndex(row, choices), by, len(choices))].Value)
	case key == "backspace" || key == "delete":
		if slices.ContainsFunc(choices, func(c draft.Choice) bool { return c.Value == "" }) {
			e.pick(row, "")
		}
	case textOf(msg) != "":
		e.listChoices(row, strings.TrimSpace(textOf(msg)))
	}
}

func (e *editor) chosenIndex(row draft.Row, choices []draft.Choice) int {
	t := e.draft.TypeOf(row.Part)
	now, err := t.Canonical(cmp.Or(row.Value(), row.Place.Default))
	return slices.IndexFunc(choices, func(c draft.Choice) bool {
		if err != nil || c.Value == "" {
			return c.Value == row.Value()
		}
		return t.Compare(c.Value, now) == 0
	})
}

func (e *editor) pick(row draft.Row, value string) {
	e.draft.Type(row.Path, value)
	e.rebuild()
	if row.Place.Refers == schema.AGrade && value != "" {
		e.notify("Its priority, levels and reports are now those of " + value + ". ^Z brings back what it had.")
	}
}

func (e *editor) listChoices(row draft.Row, filter string) {
	choices, open := e.draft.Choices(row.Part)
	pick := func(value string) {
		e.pick(row, value)
		e.advance(+1, isQuestion)
	}
	var entries []entry
	for _, choice := range choices {
		entries = append(entries, entry{label: choice.Label, note: choice.Help, run: func() { pick(choice.Value) }})
	}
	m := e.choose(row.Place.Caption(), entries)
	m.filter.SetValue(filter)
	if filter == "" {
		m.cursor = max(e.chosenIndex(row, choices), 0)
	}
	if open {
		m.otherwise = pick
	}
}

func (e *editor) variantKey(key string, msg tea.Msg, row draft.Row) {
	offers := e.draft.Variants(row.Path)
	now := slices.IndexFunc(offers, func(o draft.Offer) bool { return o.Label == row.Place.Label })
	if by := stepOf(key); by != 0 && len(offers) > 0 {
		e.accept(offers[wrapIndex(now, by, len(offers))])
	} else if text := textOf(msg); text != "" {
		m := e.choose(row.Label, e.entries(offers, ""))
		m.filter.SetValue(strings.TrimSpace(text))
		if key == "space" {
			m.cursor = max(now, 0)
		}
	}
}
