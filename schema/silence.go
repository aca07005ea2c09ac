package schema

import (
	"regexp"
	"slices"
	"strings"

	"example.com/esla/internal/xmltree"
)

// Silence is a comment of the form <!-- esla:ignore RULE reason -->. It covers
// the element that it precedes, shares a line with, or is inside.
type Silence struct {
	Rule        string
	At          Position
	From, Until Position
}

// Covers reports whether a place is within the silenced element.
func (s Silence) Covers(at Position) bool {
	return s.From.Compare(at) <= 0 && at.Compare(s.Until) < 0
}

var silenceShape = regexp.MustCompile(`^<!--\s*esla:\s*ignore\b\s*(\w*(?:-\w+)*)`)

func (c *checker) silences(e *xmltree.Element) {
	if e.Notes == nil {
		return
	}
	for _, note := range slices.Concat(e.Notes.Before, e.Notes.Opening, e.Notes.Inside, e.Notes.Closing) {
		if match := silenceShape.FindStringSubmatch(note.Markup); match != nil {
			c.Silences = append(c.Silences, Silence{
				Rule: strings.Clone(match[1]), At: positionIn(c.file, note.At),
				From: positionIn(c.file, e.At), Until: positionIn(c.file, e.End),
			})
		}
	}
}
