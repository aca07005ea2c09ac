package statement

import (
	"math/big"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/internal/records/record"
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

// addCredits adds the lines for one service's credits. If the credits exceed their limit, which is a share
// of the service's price, it adds a line that takes the excess back.
func (a *Account) addCredits(versions []*version, price *big.Rat, p period) {
	credited := new(big.Rat)
	for _, v := range versions {
		for _, c := range v.credits(p) {
			if c.rate <= 0 || c.quantity.Sign() <= 0 {
				continue
			}
			amount := a.round(multiply(c.quantity, -c.rate))
			a.addLine(Line{
				Service:  v.Service,
				Kind:     "credit",
				For:      c.description,
				Quantity: decimal.NewFromBigRat(c.quantity, 4).String(),
				Unit:     c.unit,
				Rate:     formatRate(-c.rate),
				Amount:   amount,
				Source:   citeRows("violations", c.violationIDs...),
			})
			credited.Sub(credited, amount.Exact())
		}
	}
	latest := versions[len(versions)-1]
	limit := latest.Reported.Credit.Limit
	if limit == nil {
		return
	}
	excess := a.round(credited).Minus(a.round(multiply(price, *limit)))
	if excess.Sign() > 0 {
		a.addLine(Line{
			Service: latest.Service,
			Kind:    "credit-limit",
			For:     "credits above " + limit.Percent() + " of the price",
			Amount:  excess,
			Source:  citeRows("terms", latest.ID),
		})
	}
}

// credits returns the credit per violation and the credit per hour, for the provider's violations that have
// no penalty of their own. A violation counts in the period in which it starts, and its hours count in the
// periods in which they fall.
func (v *version) credits(p period) []credit {
	var started, overlapping []int64
	var duration time.Duration
	for _, violation := range v.violations {
		if violation.Party != record.Provider || violation.Priced() {
			continue
		}
		if !violation.Start.Before(p.start) {
			started = append(started, violation.ID)
		}
		overlapping = append(overlapping, violation.ID)
		duration += p.durationOf(violation)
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
			quantity:     big.NewRat(int64(duration), int64(time.Hour)),
			unit:         "h",
			rate:         v.Reported.Credit.PerHour,
			violationIDs: overlapping,
		},
	}
}
