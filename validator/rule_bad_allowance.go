package validator

import (
	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

var badAllowance = &rule{
	name:     "bad-allowance",
	severity: Error,
	check:    checkAllowances,
	finds: "Overage bands that leave some use with no price, a band that no use can reach, " +
		"or an allowance with both bands and a lower maximum.",
}

func checkAllowances(a *audit) {
	for _, contract := range a.Contracts {
		for i := range contract.Allowances {
			checkAllowance(a, &contract.Allowances[i])
		}
	}
	for _, service := range a.servicesAndGrades() {
		for i := range service.Allowances {
			checkAllowance(a, &service.Allowances[i])
		}
	}
}

func checkAllowance(a *audit, allowance *model.Allowance) {
	if len(allowance.Bands) == 0 {
		return
	}
	if resource, maximum, lowers := lowerMaximum(allowance); lowers {
		finding := a.report(allowance.At, "use beyond the %s included is both charged for and limited to %s",
			formatUse(allowance.Of, allowance.Included), a.formatAmount(resource, maximum))
		finding.Fix = "keep the overage bands, or the lower maximum"
	}
	priced := allowance.Included
	for i, band := range allowance.Bands {
		at := allowance.BandsAt[i]
		later := len(allowance.Bands) - 1 - i
		priced += band.Next
		switch {
		case band.Next == 0 && later > 0:
			finding := a.report(at, "this band has no size, so it prices all use beyond %s, and leaves none for %s",
				formatUse(allowance.Of, priced), spelling.Count(later, "later band"))
			finding.Fix = "give this band a size, or make it the last"
			return
		case band.Next > 0 && later == 0:
			finding := a.report(at, "the last band ends at %s a month, and further use has no price",
				formatUse(allowance.Of, priced))
			finding.Fix = "add a last band with no size, or delete this band's size so that it prices all the rest"
		}
	}
}

// lowerMaximum returns the maximum that applies once an allowance is used, and whether there is one.
func lowerMaximum(allowance *model.Allowance) (resource Resource, maximum int64, lowers bool) {
	switch {
	case allowance.ThenBandwidth != nil:
		return Bandwidth, int64(*allowance.ThenBandwidth), true
	case allowance.ThenThroughput != nil:
		return Throughput, int64(*allowance.ThenThroughput), true
	}
	return "", 0, false
}

// formatUse returns an amount of what an allowance counts, such as "1.5 TB" or "2000000 requests".
func formatUse(of clause.Metered, amount int64) string {
	if of == clause.Requests {
		return spelling.Count(int(amount), "request")
	}
	return quantity.Size(amount).String()
}
