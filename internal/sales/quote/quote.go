// Package quote prices a contract from a farm's rate card, by the hours that
// each of its levels is in force. Statements use the same code, through PriceUsage.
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
}

// Item is what a line charges for: a fee, or the name of a validator.Resource.
type Item string

// The items that are fees.
const (
	Setup   Item = "setup"
	Service Item = "service"
)

// Line is one charge on a quote.
type Line struct {
	Service string `json:"service"`
	Level   string `json:"level,omitempty"`
	Item    Item   `json:"item"`
	// Reserve is true if the quantity is only held ready for the level, beyond what the level in force has.
	Reserve  bool   `json:"reserve,omitempty"`
	Quantity string `json:"quantity,omitempty"`
	// Rate is the price of the whole quantity for an hour or a month, to nine decimal places.
	Rate decimal.Decimal `json:"rate"`
	// Hours and Months are the time charged for, to four and six decimal places.
	Hours  decimal.Decimal `json:"hours,omitzero"`
	Months decimal.Decimal `json:"months,omitzero"`
	Amount Money           `json:"amount,omitzero"`
}

// Of returns these errors when a contract cannot be priced for any period.
var (
	ErrNoRates         = errors.New("the farm has no rate card")
	ErrUnknownSchedule = errors.New("a fault leaves open when the contract's levels are in force")
)

// Of prices a contract from the day first to the day last, inclusive. A zero date stands
// for that end of the term. A term with no end is priced for its first year.
func Of(contract *model.Contract, farm *model.Farm, now time.Time, first, last calendar.Date) (*Quote, error) {
	if farm == nil || farm.Rates == nil {
		return nil, ErrNoRates
	}
	if !contract.Countable() {
		return nil, ErrUnknownSchedule
	}
	period, err := choosePeriod(contract.Term, now, first, last)
	if err != nil {
		return nil, err
	}
	wholePeriod := Interval{
		From:     period.First.Start(period.Zone),
		Until:    period.Last.Add(0, 1).Start(period.Zone),
		Switched: calendar.NoLevel,
	}
	p := newPricer(farm.Rates, farm.InBits, period, wholePeriod)
	p.Contract = contract.Name.Value
	// The setup fee belongs to the quote that starts when the contract does.
	start := contract.Term.Start
	withSetupFee := start == period.First || start.IsZero() && first.IsZero()
	for i := range contract.Services {
		p.priceService(&contract.Services[i], withSetupFee)
	}
	return p.Quote, nil
}

// Usage is the time for which a service ran, with the levels that it was switched to.
type Usage struct {
	Service   *model.Service
	Intervals []Interval
	// Zone is the time zone whose calendar months count.
	Zone calendar.Zone
	// WithSetupFee is true if the service started within the intervals.
	WithSetupFee bool
}

// PriceUsage prices one service by the levels that were actually in force, for a statement.
// inBits says to show bandwidth in bits per second.
func PriceUsage(usage Usage, card *model.RateCard, inBits bool) *Quote {
	p := newPricer(card, inBits, Period{Zone: usage.Zone}, usage.Intervals...)
	p.priceService(usage.Service, usage.WithSetupFee)
	return p.Quote
}

// Fraction returns a price or a share as an exact fraction.
func Fraction(r quantity.Ratio) *big.Rat { return big.NewRat(int64(r), int64(quantity.One)) }

func product(factors ...*big.Rat) *big.Rat {
	result := big.NewRat(1, 1)
	for _, factor := range factors {
		result.Mul(result, factor)
	}
	return result
}
