package tui

import (
	"errors"
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/tui/internal/draft"
)

// actionEntries returns a menu entry for each action, under one group heading.
func (e *editor) actionEntries(actions []draft.Action, group string) (entries []entry) {
	for _, action := range actions {
		run := func() { e.perform(action) }
		entries = append(entries, entry{group: group, label: action.Label, detail: action.Help, run: run})
	}
	return entries
}

// perform carries out an action, moves the cursor to the change, and warns about any fields that were dropped.
func (e *editor) perform(action draft.Action) {
	e.jump(e.draft.Perform(action))
	if action.Drops != nil {
		kind := spelling.WithArticle(spelling.LowerFirst(action.Label))
		fields := spelling.Join(action.Drops, "or")
		e.showError(fmt.Errorf("%s has no %s, so that is dropped. ^Z brings it back", kind, fields))
	}
}

// openAddMenu offers every item that can be added near the cursor, and the extras of the current step. What the
// current form lists or offers comes first.
func (e *editor) openAddMenu() {
	var inForm, elsewhere, extras []draft.Part
	if e.guided {
		extras = e.draft.Extras(e.step)
	}
	for _, slot := range e.draft.Slots(e.cursorPath()) {
		switch {
		case slices.ContainsFunc(extras, func(extra draft.Part) bool { return extra.Path == slot.Path }):
		case slices.ContainsFunc(e.rows, func(row draft.Row) bool { return row.Path.Within(slot.Path) }):
			inForm = append(inForm, slot)
		default:
			elsewhere = append(elsewhere, slot)
		}
	}
	e.openSlotsMenu(slices.Concat(inForm, extras, elsewhere))
}

// openSlotsMenu offers every item or term that can be added at some slots.
func (e *editor) openSlotsMenu(slots []draft.Part) {
	var entries []entry
	for _, slot := range slots {
		entries = append(entries, e.actionEntries(e.draft.Additions(slot.Path), e.slotTitle(slot))...)
	}
	if entries == nil {
		e.showError(errors.New("there is nothing to add here"))
		return
	}
	e.openMenu("Add", entries)
}

// slotTitle says what a slot is for, such as "A level in Web site shop".
func (e *editor) slotTitle(slot draft.Part) string {
	title := capitalize(spelling.WithArticle(draft.ItemNoun(slot.Place)))
	if slot.Present() {
		title = "Other terms for the " + draft.ItemNoun(slot.Place)
	}
	if owner, ok := e.draft.Item(slot.Path.Parent()); ok {
		title += " in " + owner.Title()
	}
	return title
}

// addItemAt adds an item at a list's free slot. It opens a menu if there is more than one way to do so.
func (e *editor) addItemAt(slot draft.Part) {
	additions := e.draft.Additions(slot.Path)
	switch {
	case len(additions) == 0:
		e.showError(errors.New("the house model allows none here"))
	case slot.Present():
		e.openMenu(e.slotTitle(slot), e.actionEntries(additions, ""))
	case len(additions) == 1:
		e.perform(additions[0])
	default:
		e.openMenu("Add "+spelling.WithArticle(draft.ItemNoun(slot.Place)), e.actionEntries(additions, ""))
	}
}

// requireItem returns the item that contains the cursor. If there is none, it shows an error and returns false.
func (e *editor) requireItem() (draft.Part, bool) {
	item, ok := e.draft.Item(e.cursorPath())
	if !ok && e.currentRow().Kind == draft.Fact {
		e.refuseEdit(e.currentRow())
	} else if !ok {
		e.showError(errors.New("the cursor is not in an item of a list, such as a service or a level"))
	}
	return item, ok
}

func (e *editor) copyItem() {
	item, ok := e.requireItem()
	if !ok {
		return
	}
	e.clipboard = item.Copy()
	e.notify("Copied " + e.clipboard.Title + ". ^V pastes it, here or elsewhere.")
}

func (e *editor) pasteItem() {
	if e.clipboard == nil {
		e.showError(errors.New("no item has been copied with ^K. To paste text, use your terminal's own key"))
		return
	}
	path, err := e.draft.Paste(e.cursorPath(), e.clipboard)
	if err != nil {
		e.showError(err)
		return
	}
	e.show(path)
	e.notify("Pasted a copy of " + e.clipboard.Title + ".")
}

// deleteItem deletes the item that contains the cursor. On an unknown part, it opens the menu of repairs instead.
func (e *editor) deleteItem() {
	if row := e.currentRow(); row.Kind == draft.Unknown && !e.inOutline {
		e.activate(row)
		return
	}
	item, ok := e.requireItem()
	if !ok {
		return
	}
	path, err := e.draft.Delete(item)
	if err != nil {
		e.showError(err)
		return
	}
	e.show(path)
	e.notify("Deleted " + item.Title() + ". ^Z brings it back.")
}

// moveItem moves the item that contains the cursor up (-1) or down (+1) its list. The cursor stays on its field.
func (e *editor) moveItem(direction int) {
	item, ok := e.requireItem()
	if !ok {
		return
	}
	pathInItem := e.cursorPath()[len(item.Path):]
	path, err := e.draft.Move(item, direction)
	if err != nil {
		e.showError(err)
		return
	}
	e.show(path + pathInItem)
	e.notify("Moved " + item.Title() + ".")
}

func (e *editor) undo() {
	path, ok := e.draft.Undo()
	if !ok {
		e.notify("There is nothing to undo.")
		return
	}
	e.show(path)
}

func (e *editor) redo() {
	path, ok := e.draft.Redo()
	if !ok {
		e.notify("There is nothing to redo.")
		return
	}
	e.show(path)
}
