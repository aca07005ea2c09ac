package statement

import (
	"math/big"
	"reflect"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/quantity"
)

// credit is one amount that the provider owes for violations: a quantity at a rate.
type credit struct {
	description string
	quantity    *big.Rat
	unit        string
	// rate is what the provider owes for each unit. It is not negative.
	rate         quantity.Ratio
	violationIDs []int64
}

// addCredits adds the lines for one service's violations. If the credits exceed their limit, which is a share of the
// service's price, it adds a line that takes the excess back. A new limit leaves alone what was earned before it.
func (a *Account) addCredits(versions []*version, price quote.Money, p period) {
	var violations []record.Violation
	for _, v := range versions {
		violations = append(violations, v.violations...)
	}
	sameLimit := func(x, y *version) bool { return reflect.DeepEqual(x.Reported.Credit.Limit, y.Reported.Credit.Limit) }
	kept := quote.Zero(a.Currency)
	for _, run := range runsOf(versions, sameLimit) {
		earned := quote.Zero(a.Currency)
		for _, v := range run {
			earned = earned.Plus(a.addCreditLines(v, v.credits(violations, p)))
		}
		last := run[len(run)-1]
		limit := last.Reported.Credit.Limit
		kept = kept.Plus(earned)
		if limit == nil {
			continue
		}
		excess := kept.Minus(price.Times(*limit))
		if excess.Minus(earned).Sign() > 0 {
			excess = earned
		}
		if excess.Sign() > 0 {
			kept = kept.Minus(excess)
			a.addLine(Line{
				Service: last.Service,
				Kind:    "credit-limit",
				For:     "credits above " + limit.Percent() + " of the price",
				Amount:  excess,
				Source:  citeRows("terms", last.ID),
			}, last)
		}
	}
}

// addCreditLines adds a line for each of a version's credits that is not zero, and returns what they credit.
func (a *Account) addCreditLines(v *version, credits []credit) quote.Money {
	sum := quote.Zero(a.Currency)
	for _, c := range credits {
		if c.rate <= 0 || c.quantity.Sign() <= 0 {
			continue
		}
		amount := a.round(multiply(c.quantity, -c.rate))
		a.addLine(Line{
			Service:   v.Service,
			Kind:      "credit",
			For:       c.description,
			Quantity:  decimal.NewFromBigRat(c.quantity, 4).String(),
			Unit:      c.unit,
			Rate:      formatRate(-c.rate),
			Amount:    amount,
			Source:    citeRows("violations", c.violationIDs...),
			shownRate: quote.FormatPrice(-c.rate, a.Currency),
		}, v)
		sum = sum.Minus(amount)
	}
	return sum
}

// credits returns the version's credit per violation and its credit per hour, for those of the provider's violations
// that have no penalty of their own. A violation counts in the period in which it starts, under the terms that it
// starts under. Each of its hours counts in the period, and under the terms, in which that hour falls.
func (v *version) credits(violations []record.Violation, p period) []credit {
	var started, overlapping []int64
	var seconds int64
	for _, violation := range violations {
		if violation.Party != record.Provider || violation.Priced() || !v.ranUnder(violation) {
			continue
		}
		if violation.Terms == v.ID && p.hasStartOf(violation) {
			started = append(started, violation.ID)
		}
		overlapping = append(overlapping, violation.ID)
		seconds += v.secondsOf(violation, p)
	}
	return []credit{
		{
			description:  "credit for each violation",
			quantity:     big.NewRat(int64(len(started)), 1),
			rate:         v.Reported.Credit.Each,
			violationIDs: started,
		},
		{
			description:  "credit for the time in violation",
			quantity:     big.NewRat(seconds, int64(time.Hour/time.Second)),
			unit:         "h",
			rate:         v.Reported.Credit.PerHour,
			violationIDs: overlapping,
		},
	}
}

// secondsOf returns how long a violation lasted in the period, under this version and outside its maintenance.
func (v *version) secondsOf(violation record.Violation, p period) int64 {
	part := p.partOf(violation)
	if violation.Terms != v.ID {
		part.Start = max(part.Start, v.Since.Unix())
	}
	if !v.Until.IsZero() {
		part.End = min(part.End, v.Until.Unix())
	}
	if len(v.Billing.Maintenance) == 0 {
		return part.Seconds()
	}
	return part.Seconds() - metered.Open(v.Billing.Maintenance, part).Seconds()
}
