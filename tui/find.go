package tui

import (
	"cmp"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/tui/internal/draft"
)

// openFindMenu lists every field of every page, for the user to filter and jump to. After the fields, it lists the
// items that could be added, so that a search for "clause" leads somewhere in a contract that has none.
func (e *editor) openFindMenu() {
	var entries []entry
	listed := map[draft.Path]bool{}
	for _, page := range e.draft.Outline() {
		for _, row := range e.draft.Form(page.Path, nil) {
			if row.Kind == draft.Field || row.Kind == draft.Variant {
				entries = append(entries, e.fieldEntry(row))
				listed[row.Path.Parent()] = true
			}
		}
	}
	for _, slot := range e.draft.AllSlots() {
		isOffered := slot.Place.Extra || slot.Place.Recipes != nil
		if isOffered && !listed[slot.Path] && e.draft.MayAdd(slot) {
			entries = append(entries, entry{
				group:      e.draft.Breadcrumb(slot.Path.Parent()),
				label:      "Add " + spelling.WithArticle(draft.ItemNoun(slot.Place)),
				run:        func() { e.addItemAt(slot) },
				isFallback: true,
			})
		}
	}
	e.openMenu("Find", entries)
}

// fieldEntry returns the entry of the find menu that jumps to a field.
func (e *editor) fieldEntry(row draft.Row) entry {
	return entry{
		group:  e.draft.Breadcrumb(row.Path),
		label:  cmp.Or(row.Label, row.Place.Label),
		detail: row.Value(),
		run:    func() { e.jump(row.Path) },
	}
}
