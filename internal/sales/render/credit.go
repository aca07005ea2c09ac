package render

import (
	"fmt"
	"strings"

	"example.com/esla/model"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// addUptimeCredits adds the section on the credits for missed uptime, if any service has those.
func (a *Agreement) addUptimeCredits(contract *model.Contract) {
	var credited []*model.Service
	for i := range contract.Services {
		if service := &contract.Services[i]; service.Uptime != nil && service.Uptime.HasCredit() {
			credited = append(credited, service)
		}
	}
	if credited == nil {
		return
	}
	s := a.addSection("Service credits")
	for _, service := range credited {
		s.addUptimeCredit(service)
		if limits := a.describeCreditLimits(&service.Uptime.Uptime); limits != "" {
			s.addClause(limits)
		}
	}
	s.addClause(describeMonthsPrice(contract))
	text := "The Provider deducts a credit on its statement for that billing month."
	if len(credited) > 1 {
		text += " Together, a month's credits for uptime never exceed that month's price for all the services."
	}
	s.addClause(text)
}

// addUptimeCredit adds the clause that says what a service's downtime earns.
func (s *Section) addUptimeCredit(service *model.Service) {
	uptime := service.Uptime
	name := nameService(service)
	beyondTarget := "beyond what an uptime of " + uptime.Target.Percent() + " allows"
	switch {
	case len(uptime.Tiers) > 0:
		s.addTable("For each billing month in which the uptime of the "+name+" falls short, "+
			"the Customer is credited this share of the month's price:", tierTable(uptime.Tiers))
	case uptime.Steps != nil:
		steps := uptime.Steps
		free := " " + beyondTarget
		if steps.After != nil {
			free = onlyIf(
				*steps.After > 0,
				" beyond the first "+strings.TrimPrefix(formatDuration(steps.After.Duration()), "1 "),
			)
		}
		s.addClause(fmt.Sprintf("For the downtime of the %s in a billing month%s, "+
			"the Customer is credited %s of the month's price for each %s, or part of that time.",
			name, free, steps.Credit.Percent(), formatDuration(steps.Length.Duration())))
	default:
		multiple := ""
		if uptime.ProRata != quantity.One {
			multiple = uptime.ProRata.String() + " times "
		}
		s.addClause(fmt.Sprintf("For the downtime of the %s in a billing month %s, "+
			"the Customer is credited %sthe price of that time. "+
			"That price is the same share of the month's price as the time is of the month.",
			name, beyondTarget, multiple))
	}
}

// tierTable returns a row for each tier. Its ranges do not overlap, so that only one row can apply.
func tierTable(tiers []clause.Tier) [][]string {
	rows := [][]string{{"Uptime", "Credit"}}
	for i, tier := range tiers {
		uptime := "Below " + tier.Below.Percent()
		if i+1 < len(tiers) {
			uptime += ", but at least " + tiers[i+1].Below.Percent()
		}
		rows = append(rows, []string{uptime, tier.Credit.Percent()})
	}
	return rows
}

// describeCreditLimits returns a sentence on a credit's cap and floor, or "" if neither has any effect.
func (a *Agreement) describeCreditLimits(uptime *clause.Uptime) string {
	var limits []string
	if uptime.Cap < quantity.One || len(uptime.Tiers) == 0 {
		limits = append(limits, "is at most "+uptime.Cap.Percent()+" of the month's price")
	}
	if uptime.Floor > 0 {
		limits = append(limits, "is not issued if it comes to "+a.formatMoney(uptime.Floor)+" or less")
	}
	if limits == nil {
		return ""
	}
	return "That credit " + strings.Join(limits, ", and ") + "."
}

// describeMonthsPrice defines what a credit is a share of.
func describeMonthsPrice(contract *model.Contract) string {
	var priced string
	switch {
	case len(contract.Services) == 1:
	case contract.Price.Monthly != nil:
		priced = " of all the services together"
	default:
		priced = " of that service"
	}
	return "The “month's price” is the recurring price" + priced + " for that billing month, " +
		"after any yearly rise and discount, and before tax. It includes no setup fee, and no charge for extra use. " +
		"If a promise of uptime is in force for only part of a month, it is the price for that part."
}
