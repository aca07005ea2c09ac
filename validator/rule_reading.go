package validator

import "example.com/esla/schema"

var readingRules = []*rule{
	{name: schema.RuleSyntax, severity: Error, finds: "XML that is not well-formed, a damaged encoding, an entity, or a file past the limits on size."},
	{name: schema.RuleKind, severity: Error, finds: "A file that is not the contract, farm or layout that it should be."},
	{name: schema.RuleVersion, severity: Error, finds: "A document in a newer format than this esla reads."},
	{name: schema.RuleUnknown, severity: Error, finds: "An element or attribute that is misspelt, misplaced or unknown."},
	{name: schema.RuleMissing, severity: Error, finds: "A required element or attribute that is left out."},
	{name: schema.RuleRepeated, severity: Error, finds: "An element that is given twice, or beside its alternative."},
	{name: schema.RuleStrayText, severity: Error, finds: "Text where only elements belong."},
	{name: schema.RuleValue, severity: Error, finds: "A quantity, date, address or other value that is wrong, out of range or ambiguous."},
}

func (a *audit) reportFaults() {
	for _, fault := range a.Faults {
		a.findings = append(a.findings, Finding{Rule: fault.Rule, Severity: Error, At: fault.At, Message: fault.Message, Fix: fault.Fix})
	}
}
