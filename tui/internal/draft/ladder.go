package draft

import "example.com/esla/schema"

// ladderValue returns the value that a ladder gives to a new field of an item. It returns "" if the field follows no
// ladder, or if the ladder has no allowed value for it.
func (e *edit) ladderValue(item Part, field *schema.Place) string {
	if field.Follows == nil {
		return ""
	}
	owner := e.root.at(item.Path.Parent())
	value := owner.child(field.Follows.Top, 0).Value()
	if name, index := item.Path.last(); index > 0 {
		value = rungBelow(field, owner.child(name, index-1).first(field).Value())
	}
	if !isValid(field, value) || !e.House.Allows(field, value) {
		return ""
	}
	return value
}

// rungBelow returns the highest rung of a field's ladder that is below a value, or "" if there is none.
func rungBelow(field *schema.Place, value string) string {
	if !isValid(field, value) {
		return ""
	}
	for _, rung := range field.Follows.Rungs {
		if field.Type.Compare(rung, value) < 0 {
			return rung
		}
	}
	return ""
}

func isValid(field *schema.Place, value string) bool {
	_, err := field.Type.Canonical(value)
	return err == nil
}

// updateLadders moves the ladders that start from the field at a path, whose value has changed from oldTop.
func (e *edit) updateLadders(path Path, oldTop string) {
	top := e.root.at(path)
	owner := e.root.at(path.Parent())
	for _, list := range owner.Place.Parts {
		for _, field := range list.Parts {
			if field.Follows != nil && field.Follows.Top == top.Place.Name {
				e.moveLadder(owner.all(list), field, oldTop, top.Value())
			}
		}
	}
}

// moveLadder gives a field of each item the value that the ladder has for it under a new top. It stops at the first
// item whose value is not the one that the ladder had under the old top, because the user has chosen that value.
func (e *edit) moveLadder(items []Part, field *schema.Place, oldValue, newValue string) {
	for _, item := range items {
		part := item.first(field)
		allValid := isValid(field, oldValue) && isValid(field, newValue) && isValid(field, part.Value())
		if !allValid || field.Type.Compare(part.Value(), oldValue) != 0 {
			return
		}
		if field.Type.Compare(oldValue, newValue) != 0 {
			e.set(part.Path, newValue)
		}
		oldValue = rungBelow(field, oldValue)
		newValue = rungBelow(field, newValue)
	}
}
