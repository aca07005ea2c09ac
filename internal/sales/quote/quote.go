// Package quote prices a contract at its own monthly price, or from a rate card by the hours that
// each of its levels is in force. Statements use the same code, through Pricing.
//
// Each line is computed as an exact fraction and rounded once. The total is the
// sum of the rounded lines, so the figures on a quote always add up.
package quote

import (
	"errors"
	"math/big"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Quote is the price of a contract over a period.
type Quote struct {
	Contract string `json:"contract"`
	Currency string `json:"currency"`
	Period   Period `json:"period"`
	// Every is "hour" or "month": the time that a line's Rate buys.
	Every string `json:"every"`
	Lines []Line `json:"lines"`
	Total Money  `json:"total"`
	// Monthly is the total for the period's first whole billing month, with discount and tax, and no setup fee.
	Monthly Money `json:"monthly"`
	// WhenUsed lists the levels that only an operator or a constraint puts in force. These lines have a Rate
	// but no Amount. While such a level is in force, its rate is charged in place of the scheduled level's.
	WhenUsed []Line `json:"whenUsed"`
	// Metered has a sentence for each term whose amount depends on a month's use or uptime. Total leaves those out.
	Metered []string `json:"metered"`
	// OwnPrice is false if the price comes from the farm's rate card, and so is not yet written in the contract.
	OwnPrice bool `json:"ownPrice"`
}

// Item is what a line charges for: a fee, or the name of a validator.Resource.
type Item string

// The items that are not resources. The lines for the whole contract have no Service.
const (
	Setup    Item = "setup"
	Service  Item = "service"
	Monthly  Item = "monthly"
	Discount Item = "discount"
	Tax      Item = "tax"
)

// Line is one charge on a quote.
type Line struct {
	Service string `json:"service"`
	Level   string `json:"level,omitempty"`
	Item    Item   `json:"item"`
	// Reserve is true if the quantity is only held ready for the level, beyond what the level in force has.
	Reserve  bool   `json:"reserve,omitempty"`
	Quantity string `json:"quantity,omitempty"`
	// Rate is the price of the whole quantity for an hour or a month, to nine decimal places. For a discount or a
	// tax, it is the share.
	Rate decimal.Decimal `json:"rate"`
	// Hours and Months are the time charged for, to four and six decimal places.
	Hours  decimal.Decimal `json:"hours,omitzero"`
	Months decimal.Decimal `json:"months,omitzero"`
	Amount Money           `json:"amount,omitzero"`
	// Year is the year of the contract, counted from 1, whose price is charged. It is 0 if the price never rises.
	Year int `json:"year,omitzero"`
	// Duration is the exact time charged for.
	Duration time.Duration `json:"-"`

	// exactAmount and exactMonths are Amount and Months before they are rounded. Only recurring lines have them.
	exactAmount, exactMonths *big.Rat
}

// Continues reports whether the line charges by time for the same thing as another, at the same rate.
func (l Line) Continues(other Line) bool {
	return l.IsRecurring() && l.Service == other.Service && l.Description() == other.Description() &&
		l.Rate.Equal(other.Rate) && l.exactMonths.Sign() == other.exactMonths.Sign()
}

// Plus returns one line for the time of two, of which one Continues the other. Its amount is rounded once.
func (l Line) Plus(other Line) Line {
	l.Duration += other.Duration
	l.exactAmount = new(big.Rat).Add(l.exactAmount, other.exactAmount)
	l.exactMonths = new(big.Rat).Add(l.exactMonths, other.exactMonths)
	return l.rounded(l.Amount.places)
}

// rounded fills in a recurring line's Hours, Months and Amount from its exact figures.
func (l Line) rounded(places int32) Line {
	l.Hours = decimal.NewFromBigRat(big.NewRat(int64(l.Duration), int64(time.Hour)), hourPlaces)
	if l.exactMonths.Sign() > 0 {
		l.Months = decimal.NewFromBigRat(l.exactMonths, monthPlaces)
	}
	l.Amount = roundToPlaces(l.exactAmount, places)
	return l
}

// IsRecurring reports whether the line is charged by time. A discount applies only to such lines.
func (l Line) IsRecurring() bool { return l.Item != Setup && l.Item != Discount && l.Item != Tax }

// Of returns these errors when a contract cannot be priced for any period.
var (
	ErrNoRates         = errors.New("the farm has no rate card")
	ErrUnknownSchedule = errors.New("a fault leaves open when the contract's levels are in force")
	ErrUnknownPrice    = errors.New("the contract's price has a fault")
)

// Of prices a contract from the day first to the day last, inclusive. A zero date stands
// for that end of the term. A term with no end is priced for its first year, and a term that
// renews until its first end. farm may be nil.
func Of(contract *model.Contract, farm *model.Farm, now time.Time, first, last calendar.Date) (*Quote, error) {
	if contract.Price.Unknown {
		return nil, ErrUnknownPrice
	}
	pricing, priced := pricingOf(contract, farm)
	if !priced {
		return nil, ErrNoRates
	}
	if !contract.Countable() {
		return nil, ErrUnknownSchedule
	}
	period, err := choosePeriod(quotedTerm(contract, first, last), now, first, last)
	if err != nil {
		return nil, err
	}
	period.WholeTerm = period.WholeTerm && period.Last == contract.Term.End
	interval := Interval{
		From:     period.First.Start(period.Zone),
		Until:    period.Last.Add(0, 1).Start(period.Zone),
		Switched: calendar.NoLevel,
	}
	q := &Quote{
		Contract: contract.Name.Value,
		Currency: pricing.Currency,
		Period:   period,
		Every:    "hour",
		Monthly:  pricing.monthlyTotal(contract, interval.From),
		OwnPrice: contract.Price.IsOwn(),
		WhenUsed: []Line{},
		Metered:  pricing.meteredNotes(contract),
	}
	if pricing.isMonthly() {
		q.Every = "month"
	}
	// The setup fee belongs to the quote that starts when the contract does.
	start := contract.Term.Start
	withSetupFee := start == period.First || start.IsZero() && first.IsZero()
	charges := append([]Line{}, pricing.ContractLines(interval, withSetupFee)...)
	for i := range contract.Services {
		lines, whenUsed := pricing.ServiceLines(&contract.Services[i], []Interval{interval}, withSetupFee)
		charges = append(charges, lines...)
		q.WhenUsed = append(q.WhenUsed, whenUsed...)
	}
	q.Lines = pricing.withDiscountAndTax(charges)
	q.Total = pricing.total(q.Lines)
	return q, nil
}

// Fraction returns a price or a share as an exact fraction.
func Fraction(r quantity.Ratio) *big.Rat { return big.NewRat(int64(r), int64(quantity.One)) }

// decimalOf returns a price or a share, which counts in billionths, as a decimal number.
func decimalOf(r quantity.Ratio) decimal.Decimal { return decimal.New(int64(r), -9) }

func product(factors ...*big.Rat) *big.Rat {
	result := big.NewRat(1, 1)
	for _, factor := range factors {
		result.Mul(result, factor)
	}
	return result
}
