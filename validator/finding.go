package validator

import (
	"slices"
	"strings"

	"example.com/esla/model"
	"example.com/esla/schema"
)

// Severity says whether a finding stops a deployment.
type Severity string

// The severities of a finding.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Finding is one thing that is wrong, or looks wrong, at one place.
type Finding struct {
	Rule     string
	Severity Severity
	At       schema.Position
	Message  string
	// Details are further lines of explanation, and Fix says what to do.
	Details []string
	Fix     string
	// Oversold says that it reports a Capacity past its limit.
	Oversold bool

	// source is the line, or the part of a long one around the place, and
	// caret the number of its bytes that come before the place.
	source string
	caret  int
}

// explanation gives the details and the fix, a line each.
func (f *Finding) explanation() []string {
	if f.Fix == "" {
		return f.Details
	}
	return append(slices.Clip(f.Details), "fix: "+f.Fix)
}

// prose gives all that the finding says, for formats with one text field.
func (f *Finding) prose() string {
	return strings.Join(append([]string{f.Message}, f.explanation()...), "\n")
}

// quoteSources gives findings, which are in order, their lines of source.
func quoteSources(findings []Finding, site *model.Site) {
	var lines []string
	var line []rune
	var last schema.Position
	for i := range findings {
		f := &findings[i]
		if f.At.File != last.File {
			lines = site.Lines(f.At.File)
			last.Line = 0
		}
		if f.At.Line != last.Line {
			line = nil
			if f.At.Line <= len(lines) {
				line = []rune(lines[f.At.Line-1])
			}
		}
		last = f.At
		f.source, f.caret = excerpt(line, min(f.At.Column-1, len(line)))
	}
}

func excerpt(line []rune, column int) (text string, caret int) {
	const reach = 100
	before := string(line[max(0, column-reach):column])
	after := string(line[column:min(len(line), column+reach)])
	if column > reach {
		before = "…" + before
	}
	if column+reach < len(line) {
		after += "…"
	}
	return before + after, len(before)
}
