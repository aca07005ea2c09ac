// Package quote prices a contract from a farm's rate card, by the hours that
// each of its levels is in force.
//
// A line is worked out as an exact fraction and rounded once. The total is the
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
	// WhenUsed has the levels that no calendar puts in force. Each has only a Rate,
	// which is charged in place of the scheduled level's for as long as it is used.
	WhenUsed []Line `json:"whenUsed"`
}

// Item is what a line charges for.
type Item string

// The items that are not a validator.Resource.
const (
	Setup   Item = "setup"
	Service Item = "service"
)

// Line is one charge.
type Line struct {
	Service string `json:"service"`
	Level   string `json:"level,omitempty"`
	Item    Item   `json:"item"`
	// Reserve says that the quantity is only held ready, beyond the scheduled level's.
	Reserve  bool   `json:"reserve,omitempty"`
	Quantity string `json:"quantity,omitempty"`
	// Rate is the price of the whole quantity for an hour or a month, to nine places.
	Rate decimal.Decimal `json:"rate"`
	// Hours and Months are how long it is charged for, to four and six places.
	Hours  decimal.Decimal `json:"hours,omitzero"`
	Months decimal.Decimal `json:"months,omitzero"`
	Amount Money           `json:"amount,omitzero"`
}

// Errors that leave nothing to quote.
var (
	ErrNoRates = errors.New("the farm has no rate card")
	ErrUnsure  = errors.New("a fault leaves open when the contract's levels are in force")
)

// Of prices a contract from one day to another. A zero date stands for that end
// of the term. A term with no end is priced for its first year.
func Of(contract *model.Contract, farm *model.Farm, now time.Time, first, last calendar.Date) (*Quote, error) {
	if farm == nil || farm.Rates == nil {
		return nil, ErrNoRates
	}
	if !contract.Countable() {
		return nil, ErrUnsure
	}
	period, err := periodOf(contract.Term, now, first, last)
	if err != nil {
		return nil, err
	}
	p := newPricer(farm.Rates, farm.InBits, period, Stretch{period.First.Start(period.Zone), period.Last.Add(0, 1).Start(period.Zone), calendar.NoLevel})
	p.Contract = contract.Name.Value
	start := contract.Term.Start
	for i := range contract.Services {
		p.service(&contract.Services[i], start == period.First || start.IsZero() && first.IsZero())
	}
	return p.Quote, nil
}

// Used prices a service by the levels that it was at, as a statement does.
func Used(service *model.Service, card *model.RateCard, inBits bool, zone calendar.Zone, setUp bool, stretches []Stretch) *Quote {
	p := newPricer(card, inBits, Period{Zone: zone}, stretches...)
	p.service(service, setUp)
	return p.Quote
}

func newPricer(card *model.RateCard, inBits bool, period Period, stretches ...Stretch) *pricer {
	p := &pricer{card: card, inBits: inBits, stretches: stretches, Quote: &Quote{
		Currency: card.Currency, Period: period, Every: "hour", Lines: []Line{}, WhenUsed: []Line{}, Total: Round(new(big.Rat), card.Currency),
	}}
	if card.Monthly {
		p.Every = "month"
	}
	return p
}

// Fraction gives a price or a share exactly.
func Fraction(r quantity.Ratio) *big.Rat { return big.NewRat(int64(r), int64(quantity.One)) }

func product(factors ...*big.Rat) *big.Rat {
	all := big.NewRat(1, 1)
	for _, factor := range factors {
		all.Mul(all, factor)
	}
	return all
}
