package validator

import (
	"slices"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
)

var ignoredTerm = &rule{
	name:     "ignored-term",
	severity: Warning,
	check:    checkTermsHaveEffect,
	finds: "A term that does not have its effect: rates beside a monthly price, a tier above the largest credit, " +
		"a setting of another measure of uptime, credits on a service that costs nothing, " +
		"maintenance on a day outside the term, a lower maximum that is no lower, " +
		"or a pooled allowance that no service uses.",
}

func checkTermsHaveEffect(a *audit) {
	for _, contract := range a.Contracts {
		if price := &contract.Price; price.Monthly != nil && price.Rates != nil {
			finding := a.report(price.RatesAt, "these rates are ignored, because the monthly price of %s replaces them",
				price.Monthly)
			finding.Fix = "delete the rates, or the monthly price"
		}
		for i := range contract.Allowances {
			checkPooledAllowance(a, contract, &contract.Allowances[i])
		}
	}
	for uptime := range a.uptimes() {
		checkUptimeSettings(a, uptime)
	}
	for contract, service := range a.servicesAndGrades() {
		checkCreditHasPrice(a, contract, service)
		checkMaintenanceDates(a, contract, service)
		for i := range service.Allowances {
			checkMaximumIsLower(a, &service.Allowances[i], service.Levels)
		}
	}
}

func checkUptimeSettings(a *audit, uptime *model.MonthlyUptime) {
	for _, setting := range uptime.OtherMeasures {
		finding := a.report(setting.At, "this setting is for uptime by %s, and is ignored when it is measured by %s",
			measureNames[setting.Value], measureNames[uptime.Measure])
		finding.Fix = "delete the setting, or measure by " + measureNames[setting.Value]
	}
	for i, tier := range uptime.Tiers {
		if tier.Credit > uptime.Cap {
			finding := a.report(uptime.TiersAt[i], "the tier below %s offers %s, but the largest credit is %s",
				tier.Below.Percent(), tier.Credit.Percent(), uptime.Cap.Percent())
			finding.Fix = "lower this credit to " + uptime.Cap.Percent() + ", or raise the largest credit"
		}
	}
}

// checkCreditHasPrice reports uptime credits that are a share of nothing, because a rate card prices no part of the
// service.
func checkCreditHasPrice(a *audit, contract *model.Contract, service *model.Service) {
	if service.Uptime == nil || !service.Uptime.HasCredit() || contract == a.Grades {
		return
	}
	_, card := contract.Pricing(a.Farm)
	if card == nil || card.ServiceFee > 0 || contract.Price.Unknown || contract.ServicesUnknown {
		return
	}
	isPriced := func(level model.Level) bool {
		return level.Bandwidth.Value > 0 && card.Bandwidth.Price > 0 ||
			level.Throughput.Value > 0 && card.Throughput.Price > 0 ||
			level.Storage.Value > 0 && card.Storage.Price > 0
	}
	if !slices.ContainsFunc(service.Levels, isPriced) {
		finding := a.report(service.Uptime.At,
			"the uptime credit is always 0: it is a share of the price of %q, for which the rates charge nothing",
			service.Name.Value)
		finding.Fix = "give the contract a monthly price"
	}
}

func checkMaintenanceDates(a *audit, contract *model.Contract, service *model.Service) {
	if !hasSoundTerm(contract) {
		return
	}
	term := contract.Term
	for _, w := range service.Maintenance {
		// A window that opens at no time at all is an error of another rule.
		if w.StartDate.IsZero() || everOpen(w.Window, term, a.from, nil) ||
			!everOpen(w.Window, calendar.Term{}, a.from, nil) {
			continue
		}
		side := "after the contract ends on " + term.End.String()
		if w.StartDate.At(w.From, w.Zone).Before(term.Start.Start(term.Zone)) {
			side = "before the contract starts on " + term.Start.String()
		}
		finding := a.report(w.At, "the maintenance on %s is %s", w.StartDate, side)
		finding.Fix = "correct the date, or delete the window"
	}
}

func checkPooledAllowance(a *audit, contract *model.Contract, pooled *model.Allowance) {
	if contract.ServicesUnknown {
		return
	}
	var levels []model.Level
	for _, service := range contract.Sharing(pooled) {
		levels = append(levels, service.Levels...)
	}
	if levels != nil {
		checkMaximumIsLower(a, pooled, levels)
		return
	}
	kind := "transfer"
	if pooled.Of == clause.Requests {
		kind = "request"
	}
	finding := a.report(pooled.At, "no service uses the pooled %s, because each has a %s allowance of its own",
		formatUse(pooled.Of, pooled.Included), kind)
	finding.Fix = "delete the pooled allowance, or those of the services that are to share it"
}

// checkMaximumIsLower reports an allowance whose lower maximum would limit none of the levels that it applies to.
func checkMaximumIsLower(a *audit, allowance *model.Allowance, levels []model.Level) {
	resource, lower, lowers := lowerMaximum(allowance)
	if !lowers || len(levels) == 0 {
		return
	}
	var highest int64
	for i := range levels {
		maximum := asInt64(levels[i].MaximumBandwidth)
		if resource == Throughput {
			maximum = asInt64(levels[i].MaximumThroughput)
		}
		if !maximum.Given() || maximum.Value > lower {
			return
		}
		highest = max(highest, maximum.Value)
	}
	finding := a.report(
		allowance.At,
		"nothing changes once the allowance is used: %s is no lower than the usual maximum of %s",
		a.formatAmount(resource, lower),
		a.formatAmount(resource, highest),
	)
	finding.Fix = "set it below " + a.formatAmount(resource, highest) + ", or charge for overage instead"
}
