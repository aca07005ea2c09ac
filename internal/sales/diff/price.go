package diff

import (
	"time"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// PriceChange holds the quotes for two versions of a contract. Each is at its own price, or else the farm's.
type PriceChange struct {
	Old, New *quote.Quote
	// OldMonthly and NewMonthly are the totals for the next whole billing month, after the yearly rises so far.
	OldMonthly, NewMonthly quote.Money
}

// Difference returns the new total less the old total.
func (p *PriceChange) Difference() quote.Money { return p.New.Total.Minus(p.Old.Total) }

// sameCurrency reports whether the amounts can be subtracted. A currency that is not known is taken to be the other's.
func (p *PriceChange) sameCurrency() bool {
	return p.Old.Currency == p.New.Currency || p.Old.Currency == "" || p.New.Currency == ""
}

// addOwnPrices sets the change in price of a contract that is in no site, if both versions have their own.
func (d *Diff) addOwnPrices(before, after Version, from time.Time) error {
	var contracts []*model.Contract
	for _, version := range []Version{before, after} {
		alone, err := model.Load(model.Files{Others: []string{version.File}}.With(version.File, version.Content))
		if err != nil {
			return err
		}
		if !alone.Contracts[0].Price.IsOwn() {
			return nil
		}
		contracts = append(contracts, alone.Contracts[0])
	}
	d.setPrice(contracts[0], contracts[1], nil, from)
	return nil
}

// setPrice quotes both contracts for their terms, and sets Price or PriceError. farm may be nil.
func (d *Diff) setPrice(before, after *model.Contract, farm *model.Farm, from time.Time) {
	oldQuote, oldErr := quote.Of(before, farm, from, calendar.Date{}, calendar.Date{})
	newQuote, newErr := quote.Of(after, farm, from, calendar.Date{}, calendar.Date{})
	switch {
	case newErr != nil:
		d.PriceError = newErr
	case oldErr != nil:
		d.PriceError = oldErr
	default:
		d.Price = &PriceChange{
			Old:        oldQuote,
			New:        newQuote,
			OldMonthly: monthlyFrom(before, farm, from, oldQuote),
			NewMonthly: monthlyFrom(after, farm, from, newQuote),
		}
	}
}

// monthlyFrom returns a contract's monthly total from an instant on. For a contract that has ended by then, it returns
// the monthly total of the quote for its term.
func monthlyFrom(contract *model.Contract, farm *model.Farm, from time.Time, forTerm *quote.Quote) quote.Money {
	rest, err := quote.Of(contract, farm, from, calendar.DateOf(from, contract.Term.Zone), calendar.Date{})
	if err != nil {
		return forTerm.Monthly
	}
	return rest.Monthly
}
