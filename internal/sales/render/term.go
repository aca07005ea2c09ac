package render

import (
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// addTerm adds the section on when the agreement runs, renews and changes.
func (a *Agreement) addTerm(contract *model.Contract, withBillingMonth bool) {
	s := a.addSection("Term")
	s.addClause(describeTerm(contract.FirstTerm()))
	if renewal := contract.Renewal; renewal != nil && !renewal.FirstEnd.IsZero() {
		s.addRenewal(renewal.Renewal, contract.Term.Start)
	}
	s.addClause("Dates and hours are those of the time zone " + contract.Term.Zone.String() +
		", unless another is named.")
	if withBillingMonth {
		s.addClause(describeBillingMonth(contract.BillingCycle()))
	}
	s.addClause("A change to this agreement applies from when it is made. " +
		"Earlier time is charged and judged by the terms that were then in force, and credits already earned stand " +
		"at the amount that was earned.")
	var formerNames []string
	for _, name := range contract.FormerNames {
		formerNames = append(formerNames, inQuotes(name.Value))
	}
	if formerNames != nil {
		s.addClause("This agreement was formerly called " + spelling.Join(formerNames, "and") + ".")
	}
}

func describeTerm(term calendar.Term) string {
	switch {
	case term.Start.IsZero() && term.End.IsZero():
		return "This agreement has no first day and no last day."
	case term.End.IsZero():
		return "This agreement runs from " + formatDate(term.Start) + ", and has no last day."
	case term.Start.IsZero():
		return "This agreement runs until " + formatDate(term.End) + ", that day included."
	}
	return fmt.Sprintf("This agreement runs from %s to %s, both days included.",
		formatDate(term.Start), formatDate(term.End))
}

// addRenewal adds the clauses on renewal and notice, with the first deadline that can be met. start may be zero.
func (s *Section) addRenewal(renewal calendar.Renewal, start calendar.Date) {
	s.addClause(fmt.Sprintf("It then renews automatically, for further terms of %s each, until a party gives notice.",
		renewal.For))
	due := "at least " + renewal.Notice.String() + " before the end of that term"
	if renewal.Notice.IsZero() {
		due = "by the last day of that term"
	}
	end := renewal.EndIfNoticeOn(start)
	s.addClause(fmt.Sprintf("Either party may end this agreement at the end of a term, by giving notice %s. "+
		"To end it on %s, notice must be given by %s. Later notice ends it with the next term that it is in time for.",
		due, formatDate(end), formatDate(renewal.NoticeDeadline(end))))
	if !renewal.NoticeGiven.IsZero() {
		s.addClause(fmt.Sprintf("Notice was given on %s. This agreement therefore ends on %s, that day included.",
			formatDate(renewal.NoticeGiven), formatDate(renewal.End())))
	}
}

func describeBillingMonth(cycle calendar.BillingCycle) string {
	const shortestMonth = 28
	if cycle.Day <= 1 {
		return "A “billing month” is a calendar month."
	}
	text := fmt.Sprintf(
		"A “billing month” starts on day %d of each calendar month, and runs until the next one starts.",
		cycle.Day,
	)
	if cycle.Day > shortestMonth {
		text += " In a calendar month that has no such day, it starts on the last day."
	}
	return text
}

// usesBillingMonths reports whether any of the contract's own terms is settled by the month.
func usesBillingMonths(contract *model.Contract) bool {
	price := &contract.Price
	pricedMonthly := price.Monthly != nil || price.Rates != nil && price.Rates.Monthly
	hasUptime := slices.ContainsFunc(contract.Services, func(s model.Service) bool { return s.Uptime != nil })
	return pricedMonthly || hasUptime || hasUsageTerms(contract) || contract.MonthsFromStart.Value
}
