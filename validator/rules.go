package validator

import (
	"fmt"
	"slices"
)

// rule is one check of a site. Its name is stable, because CI systems and esla:ignore comments refer to it.
type rule struct {
	name     string
	severity Severity
	// finds says in a sentence or two what the rule reports.
	finds string
	// check applies the rule, and adds its findings to the audit.
	check func(*audit)
}

// rules lists every rule. The reference page and a report's capacity figures follow this order. Each rule also needs a
// failing example in testdata/rules.
var rules = slices.Concat(readingRules, []*rule{
	missingParty,
	repeatedName,
	endBeforeStart,
	expiredContract,
	missingDate,
	earlyNotice,
	longNotice,
	maximumBelowGuarantee,
	sampleInterval,
	unevenSamples,
	windowNeverOpens,
	windowHidden,
	badConstraint,
	classHidden,
	noStreamFits,
	badRevenueTerms,
	unkeptRevenueTerms,
	badUptimeCredit,
	uncreditedDowntime,
	lowUptime,
	hiddenErrors,
	singlePointOfFailure,
	badMaintenance,
	longMaintenance,
	badAllowance,
	missingPrice,
	badCurrency,
	steepRise,
	ignoredTerm,
	houseModel,
	houseRule,
	unknownGrade,
	badRate,
	repeatedContract,
	addressClash,
	missingFile,
	emptyLayout,
	loneLayout,
	unknownDispatcher,
	repeatedPlacement,
	badRoute,
	unroutedService,
	badCertificate,
	mixedEncryption,
	serverLoop,
	farmBandwidth,
	dispatcherBandwidth,
	poolThroughput,
	farmStorage,
	responseObjective,
	responseEstimate,
	dispatcherLoss,
	uncheckedGuarantee,
	badWorkload,
	badSilence,
})

// RuleReference returns a Markdown page that describes every rule.
func RuleReference() []byte {
	out := []byte("# Rules\n\n<!-- Written by `esla validate --rules`. -->\n\n" +
		"Rule names are stable. A warning can be [silenced in place](../validating.md#silencing-a-warning); " +
		"an error cannot.\nEach name links to an input that breaks the rule, with the finding that esla prints.\n\n" +
		"| Rule | Severity | Finds |\n|---|---|---|\n")
	for _, r := range rules {
		out = fmt.Appendf(out, "| [`%s`](rule-examples.md#%[1]s) | %s | %s |\n", r.name, r.severity, r.finds)
	}
	return out
}
