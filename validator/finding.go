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

// Finding is one error or warning, at one position in a document.
type Finding struct {
	Rule     string
	Severity Severity
	At       schema.Position
	Message  string
	// Details are further lines of explanation, and Fix says what to do.
	Details []string
	Fix     string
	// Oversold says that the finding reports a Capacity whose peak exceeds its limit.
	Oversold bool
	// Form adapts Message and Fix for display in a form.
	Form schema.FormText
	// MissingPart is set if the element at At lacks a part that the house model requires. It is the Path of that
	// part's Place or, if any of several would do, of the first.
	MissingPart string

	// source is the line at At or, if that is long, the part around At. caret is the number of its bytes that come
	// before At.
	source string
	caret  int
}

// explanation returns the details and the fix, one line each.
func (f *Finding) explanation() []string {
	if f.Fix == "" {
		return f.Details
	}
	return append(slices.Clip(f.Details), "fix: "+f.Fix)
}

// fullText returns the message, the details and the fix, for formats that have only one text field.
func (f *Finding) fullText() string {
	return strings.Join(append([]string{f.Message}, f.explanation()...), "\n")
}

// quoteSources sets the source line of each finding. The findings must be sorted by position.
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

// excerpt returns the part of a line around a column, and the number of its bytes that come before the column.
func excerpt(line []rune, column int) (text string, caret int) {
	const margin = 100
	before := string(line[max(0, column-margin):column])
	after := string(line[column:min(len(line), column+margin)])
	if column > margin {
		before = "…" + before
	}
	if column+margin < len(line) {
		after += "…"
	}
	return before + after, len(before)
}
