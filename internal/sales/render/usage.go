package render

import (
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

func hasAllowances(contract *model.Contract) bool {
	return len(contract.Allowances) > 0 ||
		slices.ContainsFunc(contract.Services, func(s model.Service) bool { return len(s.Allowances) > 0 })
}

func hasUsageTerms(contract *model.Contract) bool {
	return hasAllowances(contract) ||
		slices.ContainsFunc(contract.Services, func(s model.Service) bool { return s.CommittedRate != nil })
}

// addUsage adds the section on allowances and committed rates, if the contract has any.
func (a *Agreement) addUsage(contract *model.Contract) {
	if !hasUsageTerms(contract) {
		return
	}
	s := a.addSection("Included and extra use")
	for i := range contract.Allowances {
		pooled := &contract.Allowances[i]
		a.addAllowance(s, &pooled.Allowance, nameSharers(contract, pooled))
	}
	for i := range contract.Services {
		service := &contract.Services[i]
		for j := range service.Allowances {
			a.addAllowance(s, &service.Allowances[j].Allowance, "the "+nameService(service))
		}
		if service.CommittedRate != nil {
			a.addCommittedRate(s, service)
		}
	}
	if hasAllowances(contract) {
		s.addClause(
			"Each billing month has the whole allowance, even if this agreement is in force for only part of it. " +
				"What is not used is not carried over.",
		)
	}
}

// nameSharers names the services that share a pooled allowance.
func nameSharers(contract *model.Contract, pooled *model.Allowance) string {
	var names []string
	for _, service := range contract.Sharing(pooled) {
		names = append(names, "the "+nameService(service))
	}
	switch len(names) {
	case 0:
		return "any service that has no such allowance of its own"
	case 1:
		return names[0]
	}
	return spelling.Join(names, "and") + " together"
}

var meteredNames = map[clause.Metered]string{
	clause.BytesOut:  "of data sent out to users",
	clause.BytesIn:   "of data received from users",
	clause.BytesBoth: "of data, sent and received,",
	clause.Requests:  "requests",
}

// addAllowance adds the clause for one allowance. holder names the services whose use it counts.
func (a *Agreement) addAllowance(s *Section, allowance *clause.Allowance, holder string) {
	text := fmt.Sprintf("The price includes %s %s in each billing month, for %s. ",
		quote.FormatUse(allowance.Of, allowance.Included), meteredNames[allowance.Of], holder)
	unit := formatUse(allowance.Of, allowance.Per)
	switch {
	case len(allowance.Bands) == 1:
		s.addClause(text + fmt.Sprintf("Each further %s costs %s. %s",
			unit, a.formatMoney(allowance.Bands[0].Price), describeRounding(unit, allowance.RoundUp)))
	case len(allowance.Bands) > 1:
		s.addTable(
			text+"Further use is charged by this table, in which each price is only for the use within its row. "+
				describeRounding(unit, allowance.RoundUp),
			a.bandTable(allowance),
		)
	case allowance.ThenBandwidth != nil:
		s.addClause(text + describeLowerMaximum(allowance, "bandwidth", formatBandwidth(*allowance.ThenBandwidth)))
	case allowance.ThenThroughput != nil:
		s.addClause(text + describeLowerMaximum(allowance, "rate", formatThroughput(*allowance.ThenThroughput)))
	default:
		s.addClause(text + "Further use is not charged for.")
	}
}

func (a *Agreement) bandTable(allowance *clause.Allowance) [][]string {
	rows := [][]string{{"Use in the billing month", "Price for each " + formatUse(allowance.Of, allowance.Per)}}
	from := allowance.Included
	for _, band := range allowance.Bands {
		use := "Over " + formatUse(allowance.Of, from)
		from += band.Next
		if band.Next > 0 {
			use += ", up to " + quote.FormatUse(allowance.Of, from)
		}
		rows = append(rows, []string{use, a.formatMoney(band.Price)})
	}
	return rows
}

func describeLowerMaximum(allowance *clause.Allowance, limited, maximum string) string {
	whose := "the service's"
	if allowance.Pooled {
		whose = "each such service's"
	}
	return fmt.Sprintf(
		"Further use is not charged for. Instead, from when the allowance is used up until that month ends, "+
			"%s %s is limited to %s, and no more than that is guaranteed.",
		whose,
		limited,
		maximum,
	)
}

func describeRounding(unit string, roundUp bool) string {
	if roundUp {
		return "A part of " + unit + " is charged as a whole."
	}
	return "A part of " + unit + " is charged in proportion."
}

func (a *Agreement) addCommittedRate(s *Section, service *model.Service) {
	rate := service.CommittedRate
	unit := rate.Per.Bits()
	s.addClause(fmt.Sprintf("The price includes a committed rate of %s for the %s. "+
		"Each %s by which a billing month's billed rate is higher costs %s. %s The billed rate is found as follows:",
		formatBandwidth(rate.Bandwidth), nameService(service), unit, a.formatMoney(rate.Price),
		describeRounding(unit, rate.RoundUp)),
		"The month is divided into intervals of "+formatDuration(clause.SampleLength.Duration())+
			". Each gives one sample: the higher of its average rates in and out. "+
			"An unmeasured interval's sample is 0.",
		"The highest "+(quantity.One-rate.Percentile).Percent()+
			" of the month's samples, rounded down to a whole number of samples, are dropped.",
		"The highest sample that remains is the billed rate.",
		"If this agreement is in force for only part of a month, the samples are those of that part, "+
			"and the charge is reduced to its share of the month.",
	)
}

// formatUse returns an amount of what an allowance counts, like "1.5 TB" or "2,000,000 requests".
func formatUse(of clause.Metered, amount int64) string {
	switch {
	case of != clause.Requests:
		return quote.FormatUse(of, amount)
	case amount == 1:
		return "1 request"
	}
	return quote.DescribeUse(of, amount)
}
