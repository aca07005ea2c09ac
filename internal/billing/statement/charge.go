package statement

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/quantity"
)

// addServiceCharges adds the lines for one service's price, and for its charges, rewards and penalties per event.
// It returns the charges that make up the price.
func (a *Account) addServiceCharges(versions []*version) []charge {
	charges := servicePrice(versions, func(v *version) record.Interval { return v.charged }, true)
	a.addCharges(charges)
	for _, v := range versions {
		a.addEventCharges(v)
	}
	return charges
}

func (a *Account) addCharges(charges []charge) {
	for _, c := range charges {
		line := a.priceLine(c)
		line.Source = citeRows("terms", append([]int64{c.under.ID}, c.laterIDs...)...)
		if c.changeIDs != nil {
			line.Source += "; " + citeRows("changes", c.changeIDs...)
		}
		a.addLine(line, c.under)
	}
}

func (a *Account) priceLine(c charge) Line {
	if c.Item == quote.Discount {
		return shareLine("discount", c.Line, c.base)
	}
	line := Line{
		Service:   c.Service,
		Kind:      "price",
		For:       c.Description(),
		Rate:      c.Rate.String(),
		Amount:    c.Amount,
		shownRate: quote.FormatRate(c.Rate, a.Currency),
	}
	switch {
	case c.Item == quote.Setup:
		line.Quantity = "1"
	case c.Item == quote.Monthly || c.under.Rates.Monthly:
		line.Quantity = c.Months.String()
		line.Unit = "months"
		line.shownQuantity = formatMonths(c.Months, c.Duration)
		line.shownRate += " a month"
	default:
		line.Quantity = c.Hours.String()
		line.Unit = "h"
	}
	return line
}

// shareLine returns the line for a discount or a tax, which is a share of a base.
func shareLine(kind string, quoted quote.Line, base quote.Money) Line {
	return Line{
		Kind:          kind,
		For:           kind,
		Quantity:      base.Plain(),
		Rate:          quoted.Rate.String(),
		Amount:        quoted.Amount,
		shownQuantity: base.String(),
		shownRate:     quoted.Rate.Shift(2).String() + "%",
	}
}

// unitPlaces is the number of decimal places to which a line shows the units of overage.
const unitPlaces = 6

// unitLine returns an overage line for some units, such as those of "1 GB", at a price for each.
func (a *Account) unitLine(units *big.Rat, unit string, price quantity.Ratio) Line {
	count := decimal.NewFromBigRat(units, unitPlaces)
	name, isSingle := strings.CutPrefix(unit, "1 ")
	if !isSingle {
		name = "× " + unit
	}
	return Line{
		Kind:          "overage",
		Quantity:      count.String(),
		Unit:          name,
		Rate:          formatRate(price),
		Amount:        a.round(multiply(units, price)),
		shownQuantity: quote.GroupThousands(count.String()) + " " + name,
		shownRate:     quote.FormatPrice(price, a.Currency),
	}
}

// addEventCharges adds a line for each kind of event that has a price of its own, such as an accepted session.
func (a *Account) addEventCharges(v *version) {
	for _, objective := range slices.SortedFunc(maps.Keys(v.scores), config.Objective.Compare) {
		events := decimal.New(v.scores[objective].Events, -6) // The ledger counts in millionths.
		rate, priced := v.Requests.Price(objective)
		if !priced || events.IsZero() {
			continue
		}
		line := Line{
			Service:  v.Service,
			Kind:     objective.Kind,
			For:      objective.Words(),
			Quantity: events.String(),
			Rate:     formatRate(rate),
			Amount:   a.round(multiply(events.Rat(), rate)),
			Source:   citeRows("terms", v.ID) + "; scores " + objective.Kind,
		}
		if objective.Level != "" {
			line.For = objective.Level + ": " + line.For
		} else if objective.Kind == config.SessionPenalties && v.Requests.Sessions.Proportional {
			line.Unit = "s"
		}
		a.addLine(line, v)
	}
}

// multiply returns the exact product of an amount and a price or a share.
func multiply(amount *big.Rat, ratio quantity.Ratio) *big.Rat {
	return new(big.Rat).Mul(amount, quote.Fraction(ratio))
}

// formatRate returns a price, which may be negative, as a decimal number. A Ratio counts in billionths.
func formatRate(price quantity.Ratio) string { return decimal.New(int64(price), -9).String() }

// citeRows names some rows of a ledger's table, for Line.Source. It shortens a long list to a count and a range.
func citeRows(table string, ids ...int64) string {
	const maxListed = 12
	if len(ids) > maxListed {
		return fmt.Sprintf("%d %s from %d to %d", len(ids), table, ids[0], ids[len(ids)-1])
	}
	numbers := make([]string, len(ids))
	for i, id := range ids {
		numbers[i] = formatInt(id)
	}
	return table + " " + strings.Join(numbers, ", ")
}
