package schema

import (
	"regexp"
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
)

// Silence is a comment of the form <!-- esla:ignore RULE reason -->, which suppresses a warning. It covers the
// element that it precedes, shares a line with, or is inside.
type Silence struct {
	Rule string
	At   Position
	// From and Until are the start and the end of the element that the comment at At covers.
	From, Until Position
}

// Covers reports whether a position is within the silenced element.
func (s Silence) Covers(at Position) bool {
	return s.From.Compare(at) <= 0 && at.Compare(s.Until) < 0
}

// silencePattern matches the start of an esla:ignore comment, and captures its comma-separated rule names.
var silencePattern = regexp.MustCompile(
	`(?i)^<!--\s*esla:\s*ignore\b\s*((?:\w+(?:-\w+)*(?:\s*,\s*\w+(?:-\w+)+)*)?)`)

// collectSilences records the esla:ignore comments that cover e.
func (c *checker) collectSilences(e *xmltree.Element) {
	var notes []xmltree.Note
	if e.Notes != nil {
		notes = slices.Concat(e.Notes.Before, e.Notes.Opening, e.Notes.Inside, e.Notes.Closing)
	}
	if e == c.tree.Root {
		notes = append(notes, c.tree.Epilog...)
	}
	for _, note := range notes {
		match := silencePattern.FindStringSubmatch(note.Markup)
		if match == nil {
			continue
		}
		for rule := range strings.SplitSeq(match[1], ",") {
			c.Silences = append(c.Silences, Silence{
				Rule:  strings.Clone(strings.ToLower(strings.TrimSpace(rule))),
				At:    positionIn(c.file, note.At),
				From:  positionIn(c.file, e.At),
				Until: positionIn(c.file, e.End),
			})
		}
	}
}
