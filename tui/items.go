package tui

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/tui/internal/draft"
)

// entries makes a menu of some offers. Each goes to what it changes.
func (e *editor) entries(offers []draft.Offer, group string) (entries []entry) {
	for _, offer := range offers {
		entries = append(entries, entry{group: group, label: offer.Label, note: offer.Help, run: func() { e.accept(offer) }})
	}
	return entries
}

func (e *editor) accept(offer draft.Offer) {
	e.jump(e.draft.Accept(offer))
	if offer.Drops != nil {
		e.complain(fmt.Errorf("%s has no %s, so that is dropped. ^Z brings it back", spelling.A(spelling.Lower(offer.Label)), spelling.Join(offer.Drops, "or")))
	}
}

// add offers every item that could go near the cursor, those of the lists in the form first.
func (e *editor) add() {
	var entries []entry
	slots := e.draft.Slots(e.here())
	offScreen := func(slot draft.Part) int {
		return min(slices.IndexFunc(e.rows, func(row draft.Row) bool { return row.Path == slot.Path }), 0)
	}
	slices.SortStableFunc(slots, func(a, b draft.Part) int { return offScreen(b) - offScreen(a) })
	for _, slot := range slots {
		group := capitalize(spelling.A(draft.Noun(slot.Place)))
		if owner, found := e.draft.Item(slot.Path.Parent()); found {
			group += " in " + owner.Title()
		}
		entries = append(entries, e.entries(e.draft.Additions(slot.Path), group)...)
	}
	if entries == nil {
		e.complain(errors.New("there is nothing to add here"))
		return
	}
	e.choose("Add", entries)
}

func (e *editor) addAt(slot draft.Part) {
	switch entries := e.entries(e.draft.Additions(slot.Path), ""); len(entries) {
	case 0:
		e.complain(errors.New("the house model allows none here"))
	case 1:
		entries[0].run()
	default:
		e.choose("Add "+spelling.A(draft.Noun(slot.Place)), entries)
	}
}

// item finds what the cursor is in, or says that it is in nothing.
func (e *editor) item() (draft.Part, bool) {
	item, found := e.draft.Item(e.here())
	if !found {
		e.complain(errors.New("the cursor is not in an item of a list, such as a service or a level"))
	}
	return item, found
}

// follow goes to the outcome of a change, or says why there was none.
func (e *editor) follow(path draft.Path, err error) bool {
	if err != nil {
		e.complain(err)
	} else {
		e.show(path)
	}
	return err == nil
}

func (e *editor) copy() {
	if item, found := e.item(); found {
		e.clipping = item.Copy()
		e.notify("Copied " + e.clipping.Title + ". ^V pastes it, here or elsewhere.")
	}
}

func (e *editor) paste() {
	if e.clipping == nil {
		e.complain(errors.New("no item has been copied with ^K. To paste text, use your terminal's own key"))
	} else if e.follow(e.draft.Paste(e.here(), e.clipping)) {
		e.notify("Pasted a copy of " + e.clipping.Title + ".")
	}
}

func (e *editor) delete() {
	if row := e.row(); row.Kind == draft.Stray && !e.inOutline {
		e.activate(row)
	} else if item, found := e.item(); found && e.follow(e.draft.Delete(item)) {
		e.notify("Deleted " + item.Title() + ". ^Z brings it back.")
	}
}

func (e *editor) move(by int) {
	item, found := e.item()
	if !found {
		return
	}
	within := e.here()[len(item.Path):]
	if path, err := e.draft.Move(item, by); e.follow(path+within, err) {
		e.notify("Moved " + item.Title() + ".")
	}
}

func (e *editor) undo() { e.retrace("undo", e.draft.Undo) }

func (e *editor) redo() { e.retrace("redo", e.draft.Redo) }

func (e *editor) retrace(verb string, step func() (draft.Path, bool)) {
	if path, done := step(); done {
		e.show(path)
	} else {
		e.notify("There is nothing to " + verb + ".")
	}
}

// find lists every field of every page, to be narrowed by typing.
func (e *editor) find() {
	var entries []entry
	for _, page := range e.draft.Outline() {
		for _, row := range e.draft.Form(page.Path, nil) {
			if row.Kind == draft.Field || row.Kind == draft.Variant {
				entries = append(entries, entry{
					group: e.draft.Trail(row.Path), label: cmp.Or(row.Label, row.Place.Label), note: row.Value(),
					run: func() { e.jump(row.Path) },
				})
			}
		}
	}
	e.choose("Find", entries)
}

func (e *editor) jump(path draft.Path) {
	e.inOutline = false
	e.show(path)
}
