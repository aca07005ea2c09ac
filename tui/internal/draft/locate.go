package draft

import "example.com/esla/schema"

// Locator returns a function that finds the path at which to show a finding, in the current version of the draft.
// The function takes the finding's At and MissingPart. If the house model requires a missing part, and the form has
// a row for that part, the path is that row's. Otherwise, it is the path of what is written at the position.
func (d *Draft) Locator() func(at schema.Position, missingPart string) Path {
	paths := d.pathsByPosition(d.current)
	breaches := d.current.breaches
	return func(at schema.Position, missingPart string) Path {
		for _, b := range breaches {
			if b.Wants == nil || b.MissingPart != missingPart || lineAndColumn(b.At) != lineAndColumn(at) {
				continue
			}
			if b.awaitsValue || d.At(b.missing).Present() {
				return b.missing
			}
		}
		path := paths[lineAndColumn(at)]
		for d.At(path.Parent()).Place == nil { // the parts of an unknown element have no rows of their own
			path = path.Parent()
		}
		return path
	}
}
