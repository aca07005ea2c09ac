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

// remark is a finding, worded for someone who sees no XML and no line numbers.
type remark struct {
	// here says that it is in this document, at spot. Otherwise file says where.
	here bool
	spot draft.Path
	file string
	text string
	// blank says that a field only waits to be filled in.
	warning, blank bool
	// uncounted says that the fault may keep a promise out of the sums.
	uncounted bool
}

// isOwn reports whether a finding is in the document, under whatever name the site has it.
func (v *verdict) isOwn(at schema.Position) bool { return model.SameFile(at.File, v.file) }

func (e *editor) remarksOn(v *verdict) (remarks []remark) {
	if !e.draft.Structured() {
		return nil
	}
	locate := e.draft.Locator()
	if v.trial != nil {
		for _, fit := range v.trial.Fits {
			remarks = append(remarks, remark{here: true, spot: locate(fit.At, ""), text: sentence(fit.Advice()) + "."})
		}
	}
	fits := len(remarks) > 0
	for _, f := range v.findings {
		r := remark{here: v.isOwn(f.At), file: f.At.File, warning: f.Severity == validator.Warning}
		if !r.here {
			r.text = plain(f, nil)
			if !f.Oversold || !fits {
				remarks = append(remarks, r)
			}
			continue
		}
		r.spot = locate(f.At, f.Message)
		part := e.draft.At(r.spot)
		r.text = plain(f, part.Place)
		r.blank = f.Rule == schema.RuleValue && part.Place != nil && part.Value() == ""
		r.uncounted = f.Rule == schema.RuleUnknown || f.Rule == schema.RuleValue && part.Place != nil && part.Place.Type.Ordered()
		remarks = append(remarks, r)
	}
	for _, part := range e.draft.Unitless() {
		text := fmt.Sprintf("With no unit, this is %s.", part.Place.Type.Say(part.Value()))
		remarks = append(remarks, remark{here: true, spot: part.Spot, warning: true, text: text})
	}
	slices.SortStableFunc(remarks, func(a, b remark) int { return a.rank() - b.rank() })
	return remarks
}

func (r remark) rank() int {
	switch {
	case r.warning:
		return 2
	case !r.here:
		return 1
	}
	return 0
}

var (
	lineNumbers = regexp.MustCompile(`,? (?:on|because of) line \d+| \((?:line |[^()]*:)\d+\)`)
	words       = regexp.MustCompile(`"[^"]*"|\w+`)
)

// plain drops a finding's line numbers, and advice that is in XML, and calls the
// parts of its place by their labels.
func plain(f validator.Finding, place *schema.Place) string {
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
	text := sentence(strings.TrimSuffix(message, "."))
	f.Fix = strings.Replace(f.Fix, "one of these levels", "one of the levels that esla validate lists", 1)
	if f.Fix != "" && !strings.Contains(f.Fix, "<") && !strings.Contains(f.Fix, `="`) {
		text += ". " + sentence(f.Fix)
	}
	if !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}

// sentence starts a text with a capital.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// tally sums up some remarks: "2 to fill in, 1 error".
func tally(remarks []remark) string {
	var blanks, errors, warnings int
	for _, r := range remarks {
		switch {
		case r.blank:
			blanks++
		case r.warning:
			warnings++
		default:
			errors++
		}
	}
	counts := []string{fmt.Sprintf("%d to fill in", blanks), spelling.Count(errors, "error"), spelling.Count(warnings, "warning")}
	return strings.Join(slices.DeleteFunc(counts, func(count string) bool { return count[0] == '0' }), ", ")
}

// nextRemark goes round the spots that have remarks.
func (e *editor) nextRemark() {
	e.assessNow()
	var spots []draft.Path
	for _, r := range e.remarks {
		if r.here && !slices.Contains(spots, r.spot) {
			spots = append(spots, r.spot)
		}
	}
	if spots == nil {
		e.say("There is nothing to mend in this document.")
		return
	}
	e.visited = spots[around(slices.Index(spots, e.visited), +1, len(spots))]
	e.jump(e.visited)
}
