package validator

import "example.com/esla/schema"

// readingRules report the faults that package schema found while the documents were read.
var readingRules = []*rule{
	readingRule(schema.RuleSyntax,
		"XML that is not well-formed, a damaged encoding, an entity, or a file past the limits on size."),
	readingRule(schema.RuleKind, "A file that is not the contract, farm, layout or house model that it should be."),
	readingRule(schema.RuleVersion, "A document in a newer format than this esla reads."),
	readingRule(schema.RuleUnknown, "An element or attribute that is misspelt, misplaced or unknown."),
	readingRule(schema.RuleMissing, "A required element or attribute that is left out."),
	readingRule(schema.RuleRepeated, "An element that is given twice, or beside its alternative."),
	readingRule(schema.RuleStrayText, "Text where only elements belong."),
	readingRule(schema.RuleValue,
		"A quantity, date, address or other value that is wrong, out of range or ambiguous."),
}

// readingRule returns the rule that reports the schema's faults of one kind.
func readingRule(name, finds string) *rule {
	return &rule{name: name, severity: Error, finds: finds, check: func(a *audit) { a.reportFaults(a.Faults) }}
}

// reportFaults reports those faults that break the audit's own rule.
func (a *audit) reportFaults(faults []schema.Fault) {
	for _, fault := range faults {
		if fault.Rule == a.rule.name {
			a.reportFault(fault)
		}
	}
}
