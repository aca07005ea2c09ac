package draft

import "example.com/esla/schema"

// Locator gives a function that finds the path of a finding in the present
// version. One about a part that the house model misses is where that belongs.
func (d *Draft) Locator() func(at schema.Position, message string) Path {
	paths := d.pathsByPosition(d.current)
	breaches := d.current.breaches
	return func(at schema.Position, message string) Path {
		for _, b := range breaches {
			if b.Wants != nil && lineAndColumn(b.At) == lineAndColumn(at) && b.Message == message && (b.awaitsValue || d.At(b.missing).Present()) {
				return b.missing
			}
		}
		path := paths[lineAndColumn(at)]
		for d.At(path.Parent()).Place == nil { // what is in a stray has no row of its own
			path = path.Parent()
		}
		return path
	}
}
