package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
)

// addFacts adds a row for each part of an element that a command has recorded.
func (b *formBuilder) addFacts(recorded Part, depth int) {
	if !recorded.Present() {
		return
	}
	b.underHeading(recorded, depth, func() {
		for _, place := range recorded.Place.Parts {
			for _, part := range recorded.all(place) {
				b.emit(Row{
					Part:  part,
					Kind:  Fact,
					Depth: depth + 1,
					Label: place.Label,
					Help:  recorded.Place.Help,
					Text:  part.summary(),
				})
			}
		}
	})
}

// summary returns a part's values as one phrase, such as "4.50 per 1 Mbit/s".
func (p Part) summary() string {
	var words []string
	p.walk(func(part Part) {
		if part.Place.Type == nil {
			return
		}
		if words != nil {
			words = append(words, spelling.LowerFirst(part.Place.Label))
		}
		words = append(words, part.Place.Type.Say(part.Value()))
	})
	return strings.Join(words, " ")
}

// hasKeptPart reports whether a finding or the cursor is inside an element. A recorded element then gets ordinary
// fields, so that the user can fix it.
func (b *formBuilder) hasKeptPart(part Part) bool {
	return slices.ContainsFunc(b.keep, func(kept Path) bool { return kept != part.Path && kept.Within(part.Path) })
}

// IsRecorded reports whether a part is, or is inside, an element that a command has recorded.
func (p Part) IsRecorded() bool {
	for place := p.Place; place != nil; place = place.Parent {
		if place.Recorded {
			return true
		}
	}
	return false
}
