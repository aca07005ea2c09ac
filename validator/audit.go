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

// audit is one run of one rule over one site, and collects that rule's results. Audits run concurrently, so a rule
// must only read the site.
type audit struct {
	*model.Site
	// from is the instant from which the site is checked.
	from time.Time
	// responseMisses is computed once, for the two rules that share it.
	responseMisses func() []responseMiss

	// rules is the list of all rules. A rule cannot refer to that list directly without an initialisation cycle.
	rules    []*rule
	rule     *rule
	findings []Finding
	capacity []Capacity
}

// report adds a finding of the rule, and returns it so that the caller can set more fields. The pointer is valid
// until the next finding is added. Pass any reference to another line as a schema.Citation, so that a form can leave
// it out.
func (a *audit) report(at schema.Position, format string, args ...any) *Finding {
	return a.reportFault(schema.Faultf(at, a.rule.name, format, args...))
}

// reportFault adds a fault as a finding of the rule, and returns the finding.
func (a *audit) reportFault(fault schema.Fault) *Finding {
	a.findings = append(a.findings, Finding{
		Rule:        a.rule.name,
		Severity:    a.rule.severity,
		At:          fault.At,
		Message:     fault.Message,
		Fix:         fault.Fix,
		Form:        fault.Form,
		MissingPart: fault.MissingPart,
	})
	return &a.findings[len(a.findings)-1]
}

// live reports whether a contract is known to be in force at some time from a.from on.
func (a *audit) live(contract *model.Contract) bool {
	from, until := contract.Term.Span()
	return !contract.TermUnknown && max(from, a.from.Unix()) < until
}

// servicesAndGrades yields the site's services, and then the house model's grades as if they were services. It is for
// the rules that check one service by itself.
func (a *audit) servicesAndGrades() iter.Seq2[*model.Contract, *model.Service] {
	if a.Grades == nil {
		return a.Services()
	}
	return (&model.Site{Contracts: append(slices.Clip(a.Contracts), a.Grades)}).Services()
}

// uptimes yields the promise of monthly uptime of each service and grade that has one.
func (a *audit) uptimes() iter.Seq[*model.MonthlyUptime] {
	return func(yield func(*model.MonthlyUptime) bool) {
		for _, service := range a.servicesAndGrades() {
			if service.Uptime != nil && !yield(service.Uptime) {
				return
			}
		}
	}
}

// formatAmount returns an amount of a resource as text. A bandwidth is in bits if the farm states its own in bits.
func (a *audit) formatAmount(resource Resource, amount int64) string {
	return resource.Format(amount, a.Farm != nil && a.Farm.InBits)
}

// firstUses remembers where each name was first seen.
type firstUses map[string]schema.Position

// add records a use of a name. If the name was used before, add returns the position of its first use.
func (f firstUses) add(name model.Stated[string]) (first schema.Position, repeated bool) {
	first, repeated = f[name.Value]
	if !repeated && name.Given() {
		f[name.Value] = name.At
	}
	return first, repeated
}

// formatPosition returns the position there as a finding at here refers to it: by line alone if both are in one file.
func formatPosition(there, here schema.Position) string {
	if there.File == here.File {
		return fmt.Sprintf("line %d", there.Line)
	}
	return fmt.Sprintf("%s:%d", there.File, there.Line)
}

// citePosition returns the message argument that points from a finding at here to there, in parentheses.
func citePosition(there, here schema.Position) schema.Citation {
	return schema.Citation(" (" + formatPosition(there, here) + ")")
}

// citeLine returns the message argument that points to another line of the finding's own file: " on line 12".
func citeLine(there schema.Position) schema.Citation {
	return schema.Citation(fmt.Sprintf(" on line %d", there.Line))
}

// formatInstant returns a time as findings print it.
func formatInstant(at time.Time) string { return at.UTC().Format("Mon 2006-01-02 15:04 UTC") }

// suggest returns the fix for a name that is not among the known names. The fix lists those if they are few, and
// otherwise offers the nearest. The last argument is the advice for when no known name was meant.
func suggest(name string, known []string, otherwise string) string {
	const maxListed = 8
	if meant, ok := spelling.Nearest(name, known); ok && len(known) > maxListed {
		return "did you mean " + meant + "?"
	}
	if len(known) == 0 || len(known) > maxListed {
		return otherwise
	}
	return "use " + spelling.Join(known, "or") + ", or " + otherwise
}
