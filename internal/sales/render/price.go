package render

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// addPrice adds the section on the price, unless neither the contract nor a quote says anything of it. q may be nil.
func (a *Agreement) addPrice(contract *model.Contract, q *quote.Quote) {
	price := &contract.Price
	if q == nil && price.At.Line == 0 {
		return
	}
	s := a.addSection("Price")
	switch {
	case price.Monthly != nil:
		s.addClause(fmt.Sprintf("The Customer shall pay %s for each billing month (the “recurring price”).",
			a.formatMoney(*price.Monthly)))
	case price.Rates != nil:
		a.addRates(s, price)
	case q != nil:
		s.addClause("The recurring price is taken from the Provider's rate card as it is today. " +
			"The rates are not yet written in the contract, so the SHA-256 at the end of this text " +
			"does not cover them until the contract is published with them.")
	default:
		s.addClause("The recurring price is set by the Provider's rate card, which is not part of this text. " +
			"The SHA-256 at the end of this text does not cover it until the contract is published.")
	}
	a.addAdjustments(s, price)
	if price.Monthly != nil || price.Rates != nil && price.Rates.Monthly || q != nil && q.Every == "month" {
		s.addClause("A part of a billing month is charged by its share of that month's time.")
	}
	if a.currency == "" {
		s.addClause("All amounts in this agreement are in the currency of the Provider's rate card.")
	} else {
		s.addClause("All amounts in this agreement, credits and penalties too, are in " + a.currency + ".")
	}
	switch {
	case q == nil:
	case price.Monthly != nil:
		a.addMonthlyTotal(s, price, q)
	default:
		s.addQuote(price, q)
	}
}

// addRates adds the table of the contract's own rates.
func (a *Agreement) addRates(s *Section, price *model.Price) {
	card := price.Rates
	every := " an hour"
	if card.Monthly {
		every = " a billing month"
	}
	rows := [][]string{{"For", "Price"}}
	addRow := func(subject string, amount quantity.Ratio, when string) {
		if amount > 0 {
			rows = append(rows, []string{subject, a.formatMoney(amount) + when})
		}
	}
	if price.SetupFee == nil {
		addRow("Setting up each service", card.SetupFee, " once")
	}
	addRow("Each service", card.ServiceFee, every)
	addRow("Each "+formatBandwidth(card.Bandwidth.Per.Value)+" that is guaranteed", card.Bandwidth.Price, every)
	addRow("Each "+formatThroughput(card.Throughput.Per.Value)+" that is guaranteed", card.Throughput.Price, every)
	addRow("Each "+card.Storage.Per.Value.String()+" of storage", card.Storage.Price, every)
	if card.Reserve > 0 {
		rows = append(rows, []string{"Capacity that is only held in reserve", card.Reserve.Percent() + " of its price"})
	}
	if len(rows) == 1 {
		s.addClause("The services have no recurring price.")
		return
	}
	s.addTable("The Customer shall pay these rates, which a later rate card does not change. "+
		"A guarantee is charged while its level is in force. What is charged by time is the “recurring price”.", rows)
}

// addAdjustments adds a clause for each of the setup fee, yearly rise, discount and tax that the contract states.
func (a *Agreement) addAdjustments(s *Section, price *model.Price) {
	switch {
	case price.SetupFee == nil:
	case *price.SetupFee == 0:
		s.addClause("There is no setup fee.")
	default:
		s.addClause(
			"A setup fee of " + a.formatMoney(*price.SetupFee) + " is charged once, when this agreement starts.",
		)
	}
	if price.YearlyRise > 0 {
		text := "On each anniversary of this agreement's first day, the recurring price rises by " +
			price.YearlyRise.Percent() + " of what it then is."
		if !price.AsOf.IsZero() {
			text += " The price is stated as of " + formatDate(price.AsOf) + ", so only later anniversaries raise it."
		}
		s.addClause(text)
	}
	if price.Discount > 0 {
		s.addClause(
			"A discount of " + price.Discount.Percent() + " is taken off the recurring price, and off nothing else.",
		)
	}
	if price.Tax > 0 {
		s.addClause("All prices are before tax. Tax of " + price.Tax.Percent() +
			" is added to the sum of all charges, less credits.")
	}
}

// addMonthlyTotal adds what a negotiated price comes to, if a discount or tax makes that differ from the stated price.
func (a *Agreement) addMonthlyTotal(s *Section, price *model.Price, q *quote.Quote) {
	var applied []string
	if price.Discount > 0 {
		applied = append(applied, "the discount")
	}
	if price.Tax > 0 {
		applied = append(applied, "tax")
	}
	if applied == nil {
		return
	}
	text := fmt.Sprintf("With %s, a whole billing month comes to %s",
		spelling.Join(applied, "and"), joinNonEmpty(" ", a.currency, q.Monthly.String()))
	if price.YearlyRise > 0 {
		text += ", until the price first rises"
	}
	s.addClause(text + ".")
}

// addQuote adds what a rate card's prices come to for the contract's services.
func (s *Section) addQuote(price *model.Price, q *quote.Quote) {
	text := fmt.Sprintf("The price from %s to %s is %s, as the table below shows. A rate is for one %s",
		formatDate(q.Period.First), formatDate(q.Period.Last), joinNonEmpty(" ", q.Currency, q.Total.String()),
		strings.Replace(q.Every, "month", "billing month", 1))
	if slices.ContainsFunc(q.Lines, func(line quote.Line) bool { return strings.Contains(line.Quantity, "×") }) {
		text += ", and “×” counts the copies of a backup, or the weight of a request"
	}
	s.addClause(text + ".")
	switch {
	case q.Period.WholeTerm:
	case price.YearlyRise > 0:
		s.addClause("Any later time is charged at the same rates, with the yearly rise.")
	default:
		s.addClause("Any later time is charged at the same rates.")
	}
	if slices.ContainsFunc(q.Lines, func(line quote.Line) bool { return line.Reserve }) {
		s.addClause("A reserve is what the Provider holds ready for a level on call or with a condition, " +
			"beyond the level that the calendar has in force. It has a line for each such level. " +
			"While that level is in force, it is charged in place of the calendar's level and of its own reserve, " +
			"and what any other level would add to it is charged as reserve.")
	}
	for _, note := range q.Notes() {
		s.addClause(note)
	}
	s.Table = quoteTable(q)
}

// quoteTable returns the quote's table. A time that is not whole months is given in days or hours instead.
func quoteTable(q *quote.Quote) [][]string {
	const timeColumn = 2
	rows := q.Table()
	if q.Every != "month" {
		return rows
	}
	rows[0][timeColumn] = "Time"
	for i, line := range q.Lines {
		switch cell := &rows[i+1][timeColumn]; {
		case line.Months.IsZero():
		case line.Months.IsInteger():
			*cell = spelling.Count(int(line.Months.IntPart()), "month")
		case line.Duration%(24*time.Hour) == 0:
			*cell = formatDuration(line.Duration)
		default:
			*cell = spellOut(line.Duration)
		}
	}
	return rows
}
