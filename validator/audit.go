package validator

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/schema"
)

// audit is one rule at work on one site. Rules run side by side, and only read
// the site.
type audit struct {
	*model.Site
	from time.Time

	rules    []*rule
	rule     *rule
	findings []Finding
	capacity []Capacity
}

// report adds a finding of the rule. The caller may fill in more of it.
func (a *audit) report(at schema.Position, format string, args ...any) *Finding {
	a.findings = append(a.findings, Finding{Rule: a.rule.name, Severity: a.rule.severity, At: at, Message: fmt.Sprintf(format, args...)})
	return &a.findings[len(a.findings)-1]
}

// live reports whether a contract is known to run at some time from now on.
func (a *audit) live(contract *model.Contract) bool {
	from, until := contract.Term.Span()
	return !contract.TermUnknown && max(from, a.from.Unix()) < until
}

// servicesAndGrades yields the house model's grades too, for the rules that look
// at one service by itself.
func (a *audit) servicesAndGrades() iter.Seq2[*model.Contract, *model.Service] {
	if a.Grades == nil {
		return a.Services()
	}
	return (&model.Site{Contracts: append(slices.Clip(a.Contracts), a.Grades)}).Services()
}

// firstUses remembers where each name was first seen.
type firstUses map[string]schema.Position

// repeat gives the earlier place of a name, if it has one.
func (f firstUses) repeat(name model.Stated[string]) (first schema.Position, repeated bool) {
	first, repeated = f[name.Value]
	if !repeated && name.Given() {
		f[name.Value] = name.At
	}
	return first, repeated
}

// place names another place as briefly as a finding at here allows.
func place(there, here schema.Position) string {
	if there.File == here.File {
		return fmt.Sprintf("line %d", there.Line)
	}
	return fmt.Sprintf("%s:%d", there.File, there.Line)
}

// instant gives a time as findings do.
func instant(at time.Time) string { return at.UTC().Format("Mon 2006-01-02 15:04 UTC") }

// suggest is the fix for a name that is not among the known ones.
func suggest(name string, known []string, otherwise string) string {
	const mostListed = 8
	if meant, ok := spelling.Nearest(name, known); ok && len(known) > mostListed {
		return "did you mean " + meant + "?"
	}
	if len(known) == 0 || len(known) > mostListed {
		return otherwise
	}
	return "use " + spelling.Join(known, "or") + ", or " + otherwise
}
