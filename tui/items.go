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

// openAddMenu offers every item that can be added near the cursor. The lists in the current form come first.
func (e *editor) openAddMenu() {
	rank := func(slot draft.Part) int {
		if slices.ContainsFunc(e.rows, func(row draft.Row) bool { return row.Path == slot.Path }) {
			return 0
		}
		return 1
	}
	slots := e.draft.Slots(e.cursorPath())
	slices.SortStableFunc(slots, func(a, b draft.Part) int { return rank(a) - rank(b) })
	var entries []entry
	for _, slot := range slots {
		group := capitalize(spelling.WithArticle(draft.ItemNoun(slot.Place)))
		if owner, ok := e.draft.Item(slot.Path.Parent()); ok {
			group += " in " + owner.Title()
		}
		entries = append(entries, e.actionEntries(e.draft.Additions(slot.Path), group)...)
	}
	if entries == nil {
		e.showError(errors.New("there is nothing to add here"))
		return
	}
	e.openMenu("Add", entries)
}

// addItemAt adds an item at a list's free slot. It opens a menu if there is more than one way to do so.
func (e *editor) addItemAt(slot draft.Part) {
	additions := e.draft.Additions(slot.Path)
	switch len(additions) {
	case 0:
		e.showError(errors.New("the house model allows none here"))
	case 1:
		e.perform(additions[0])
	default:
		e.openMenu("Add "+spelling.WithArticle(draft.ItemNoun(slot.Place)), e.actionEntries(additions, ""))
	}
}

// requireItem returns the item that contains the cursor. If there is none, it shows an error and returns false.
func (e *editor) requireItem() (draft.Part, bool) {
	item, ok := e.draft.Item(e.cursorPath())
	if !ok {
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
