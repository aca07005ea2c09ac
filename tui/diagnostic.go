package tui

import (
	"cmp"
	"fmt"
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

// diagnostic is a finding of the validator, or a warning of the editor's own, worded for a reader who sees no XML
// and no line numbers.
type diagnostic struct {
	// local says that the diagnostic is about the open document, at path. Otherwise, file says where it is.
	local bool
	path  draft.Path
	file  string
	text  string
	// warning says that the diagnostic is not an error.
	warning bool
	// blank says that the only fault is a field that has not been filled in yet.
	blank bool
	// uncounted says that the fault may keep a guarantee out of the capacity figures.
	uncounted bool
}

// inDraft reports whether a position is in the open document, by whatever name the site refers to that file.
func (a *assessment) inDraft(at schema.Position) bool { return model.SameFile(at.File, a.file) }

// diagnosticsFor returns the diagnostics for an assessment of the current draft, in order of rank.
func (e *editor) diagnosticsFor(a *assessment) (diagnostics []diagnostic) {
	if !e.draft.Structured() {
		return nil
	}
	locate := e.draft.Locator()
	if a.dryRun != nil {
		for _, fit := range a.dryRun.Fits {
			text := capitalize(fit.Advice()) + "."
			diagnostics = append(diagnostics, diagnostic{local: true, path: locate(fit.At, ""), text: text})
		}
	}
	// Advice on what would fit says more than the finding that the farm is oversold, and replaces it.
	hasFitAdvice := len(diagnostics) > 0
	for i := range a.findings {
		f := &a.findings[i]
		switch {
		case a.inDraft(f.At):
			diagnostics = append(diagnostics, e.localDiagnostic(f, locate(f.At, f.MissingPart)))
		case !f.Oversold || !hasFitAdvice:
			diagnostics = append(diagnostics, diagnostic{
				file:    f.At.File,
				text:    findingText(f, false),
				warning: f.Severity == validator.Warning,
			})
		}
	}
	for _, part := range e.draft.Unitless() {
		text := fmt.Sprintf("With no unit, this is %s.", part.Place.Type.Say(part.Value()))
		diagnostics = append(diagnostics, diagnostic{local: true, path: part.Path, warning: true, text: text})
	}
	slices.SortStableFunc(diagnostics, func(x, y diagnostic) int { return x.rank() - y.rank() })
	return diagnostics
}

// localDiagnostic returns the diagnostic for a finding at a path in the open document.
func (e *editor) localDiagnostic(f *validator.Finding, path draft.Path) diagnostic {
	part := e.draft.At(path)
	hasLabel := part.Place != nil // an unknown element or attribute has no Place
	badValue := hasLabel && f.Rule == schema.RuleValue
	return diagnostic{
		local:     true,
		path:      path,
		file:      f.At.File,
		text:      findingText(f, hasLabel),
		warning:   f.Severity == validator.Warning,
		blank:     badValue && part.Value() == "",
		uncounted: f.Rule == schema.RuleUnknown || badValue && mayCountAsCapacity(part.Place.Type),
	}
}

// mayCountAsCapacity reports whether values of a type can enter the capacity figures. Prices and shares never do.
func mayCountAsCapacity(t *schema.Type) bool {
	return t.Ordered() && t.Name != "price" && t.Name != "fraction"
}

// rank orders diagnostics: errors in the open document, then errors in other documents, then warnings.
func (d diagnostic) rank() int {
	switch {
	case d.warning:
		return 2
	case !d.local:
		return 1
	}
	return 0
}

// findingText returns a finding's message and fix as sentences, in their wording for forms. besideField says that
// the text is shown beside the labelled field or section that has the fault.
func findingText(f *validator.Finding, besideField bool) string {
	message := cmp.Or(f.Form.Message, f.Message)
	if besideField {
		message = cmp.Or(f.Form.FieldMessage, message)
	}
	text := capitalize(strings.TrimSuffix(message, "."))
	if fix := cmp.Or(f.Form.Fix, f.Fix); fix != "" && !f.Form.FixIsXML {
		text += ". " + capitalize(fix)
	}
	if !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}

// capitalize returns text with its first letter in upper case.
func capitalize(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// countSummary returns the number of diagnostics of each kind, such as "2 to fill in, 1 error".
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
	var counts []string
	if blanks > 0 {
		counts = append(counts, fmt.Sprintf("%d to fill in", blanks))
	}
	if errors > 0 {
		counts = append(counts, spelling.Count(errors, "error"))
	}
	if warnings > 0 {
		counts = append(counts, spelling.Count(warnings, "warning"))
	}
	return strings.Join(counts, ", ")
}

// nextDiagnostic moves the cursor to the next path that has a diagnostic. After the last path, it returns to the
// first.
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
