package reprice

import (
	"errors"
	"reflect"
	"time"

	"example.com/esla/internal/sales/pricetext"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/schema"
)

// Total is what a contract costs for its next whole billing month, with discount and tax.
type Total struct {
	Currency string      `json:"currency"`
	Monthly  quote.Money `json:"monthly"`
}

// String returns "EUR 1,200.00".
func (t *Total) String() string { return t.Currency + " " + t.Monthly.String() }

// version is a contract at one price.
type version struct {
	contract *model.Contract
	content  []byte
	price    clause.Price
	// card is nil if the price is negotiated.
	card *model.RateCard
	// total is nil if the contract has no price, or if inLedger says that its price is unknown.
	total    *Total
	inLedger bool
}

func (p *planner) versionOf(contract *model.Contract, content []byte) (version, error) {
	v := version{contract: contract, content: content}
	v.price, v.card = contract.Pricing(p.site.Farm)
	q, err := quote.Of(contract, p.site.Farm, p.Now, calendar.DateOf(p.Now, contract.Term.Zone), calendar.Date{})
	if errors.Is(err, quote.ErrNoRates) {
		return v, nil
	}
	if err != nil {
		return version{}, err
	}
	v.total = &Total{Currency: q.Currency, Monthly: q.Monthly}
	return v, nil
}

// withPrice writes a price into a contract's text, and reads the result.
func (p *planner) withPrice(file string, content []byte, price pricetext.Price) (version, error) {
	content, err := price.WriteTo(content)
	if err != nil {
		return version{}, err
	}
	loaded, err := model.Load(model.Files{Others: []string{file}}.With(file, content))
	if err != nil {
		return version{}, err
	}
	if len(loaded.Faults) > 0 {
		return version{}, errors.New(loaded.Faults[0].Message)
	}
	return p.versionOf(loaded.Contracts[0], content)
}

// hasPriceOf reports whether a version's price is known, and is the same as another's.
func (v version) hasPriceOf(other version) bool {
	return v.total != nil && reflect.DeepEqual(v.price, other.price) && ratesOf(v.card) == ratesOf(other.card)
}

// ratesOf returns a rate card's figures, without the places at which they are written or the units of what is free.
func ratesOf(card *model.RateCard) model.RateCard {
	if card == nil {
		return model.RateCard{}
	}
	rates := *card
	rates.Bandwidth = figuresOf(card.Bandwidth)
	rates.Throughput = figuresOf(card.Throughput)
	rates.Storage = figuresOf(card.Storage)
	return rates
}

func figuresOf[T ~int64](rate model.Rate[T]) model.Rate[T] {
	if rate.Price == 0 {
		return model.Rate[T]{}
	}
	rate.Per.At = schema.Position{}
	return rate
}

// hasRisen reports whether an anniversary has raised the price since the day for which it is stated.
func (v version) hasRisen(now time.Time) bool {
	term := v.contract.Term
	if v.price.YearlyRise == 0 || term.Start.IsZero() {
		return false
	}
	anniversary := func(n int) calendar.Date { return term.Start.Shift(calendar.Period{Months: 12}, n) }
	next := 1
	for !v.price.AsOf.Before(anniversary(next)) {
		next++
	}
	return !calendar.DateOf(now, term.Zone).Before(anniversary(next))
}
