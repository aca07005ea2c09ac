package tui

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
	"example.com/esla/validator"
)

// diagnostic is a finding, worded for someone who sees no XML and no line numbers.
type diagnostic struct {
	// local says that it is in this document, at path. Otherwise file says where.
	local bool
	path  draft.Path
	file  string
	text  string
	// blank says that a field only waits to be filled in.
	warning, blank bool
	// uncounted says that the fault may keep a promise out of the sums.
	uncounted bool
}

// inDraft reports whether a finding is in the document, under whatever name the site has it.
func (a *assessment) inDraft(at schema.Position) bool { return model.SameFile(at.File, a.file) }

func (e *editor) diagnosticsFor(a *assessment) (diagnostics []diagnostic) {
	if !e.draft.Structured() {
		return nil
	}
	locate := e.draft.Locator()
	if a.dryRun != nil {
		for _, fit := range a.dryRun.Fits {
			diagnostics = append(diagnostics, diagnostic{local: true, path: locate(fit.At, ""), text: capitalize(fit.Advice()) + "."})
		}
	}
	fits := len(diagnostics) > 0
	for _, f := range a.findings {
		d := diagnostic{local: a.inDraft(f.At), file: f.At.File, warning: f.Severity == validator.Warning}
		if !d.local {
			d.text = findingText(f, nil)
			if !f.Oversold || !fits {
				diagnostics = append(diagnostics, d)
			}
			continue
		}
		d.path = locate(f.At, f.Message)
		part := e.draft.At(d.path)
		d.text = findingText(f, part.Place)
		d.blank = f.Rule == schema.RuleValue && part.Place != nil && part.Value() == ""
		d.uncounted = f.Rule == schema.RuleUnknown || f.Rule == schema.RuleValue && part.Place != nil && part.Place.Type.Ordered()
		diagnostics = append(diagnostics, d)
	}
	for _, part := range e.draft.Unitless() {
		text := fmt.Sprintf("With no unit, this is %s.", part.Place.Type.Say(part.Value()))
		diagnostics = append(diagnostics, diagnostic{local: true, path: part.Path, warning: true, text: text})
	}
	slices.SortStableFunc(diagnostics, func(x, y diagnostic) int { return x.rank() - y.rank() })
	return diagnostics
}

func (d diagnostic) rank() int {
	switch {
	case d.warning:
		return 2
	case !d.local:
		return 1
	}
	return 0
}

var (
	lineNumbers = regexp.MustCompile(`,? (?:on|because of) line \d+| \((?:line |[^()]*:)\d+\)`)
	words       = regexp.MustCompile(`"[^"]*"|\w+`)
)

// findingText drops a finding's line numbers, and advice that is in XML, and calls the
// parts of its place by their labels.
func findingText(f validator.Finding, place *schema.Place) string {
	message := strings.ReplaceAll(lineNumbers.ReplaceAllString(f.Message, ""), "  ", " ")
	if place != nil && f.Rule == schema.RuleValue {
		message = strings.TrimPrefix(message, strings.TrimPrefix(place.Name, "@")+": ")
	} else if place != nil && (f.Rule == schema.RuleMissing || f.Rule == schema.RuleRepeated) {
		message = words.ReplaceAllStringFunc(strings.TrimSuffix(message, " attribute"), func(word string) string {
			for _, known := range append([]*schema.Place{place}, place.Parts...) {
				if strings.TrimPrefix(known.Name, "@") == word {
					return "“" + known.Label + "”"
				}
			}
			return word
		})
	}
	text := capitalize(strings.TrimSuffix(message, "."))
	f.Fix = strings.Replace(f.Fix, "one of these levels", "one of the levels that esla validate lists", 1)
	if f.Fix != "" && !strings.Contains(f.Fix, "<") && !strings.Contains(f.Fix, `="`) {
		text += ". " + capitalize(f.Fix)
	}
	if !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}

// capitalize starts a text with a capital.
func capitalize(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// countSummary sums up some diagnostics: "2 to fill in, 1 error".
func countSummary(diagnostics []diagnostic) string {
	var blanks, errors, warnings int
	for _, d := range diagnostics {
		switch {
		case d.blank:
			blanks++
		case d.warning:
			warnings++
		default:
			errors++
		}
	}
	counts := []string{fmt.Sprintf("%d to fill in", blanks), spelling.Count(errors, "error"), spelling.Count(warnings, "warning")}
	return strings.Join(slices.DeleteFunc(counts, func(count string) bool { return count[0] == '0' }), ", ")
}

// nextDiagnostic goes round the paths that have diagnostics.
func (e *editor) nextDiagnostic() {
	e.assessNow()
	var paths []draft.Path
	for _, d := range e.diagnostics {
		if d.local && !slices.Contains(paths, d.path) {
			paths = append(paths, d.path)
		}
	}
	if paths == nil {
		e.notify("There is nothing to fix in this document.")
		return
	}
	e.lastDiagnostic = paths[wrapIndex(slices.Index(paths, e.lastDiagnostic), +1, len(paths))]
	e.jump(e.lastDiagnostic)
}
