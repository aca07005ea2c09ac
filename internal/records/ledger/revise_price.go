package ledger

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
)

// keepPrice gives an agreement with no price of its own the price of held, the ledger's latest version of the same
// contract, if the contract is running. So a new rate card reprices nobody who has signed.
func keepPrice(a *config.Agreement, held *record.Terms, now time.Time) {
	if a.Billing.HasOwnPrice() || held.Currency() == "" || !startedUnder(a, held, now) {
		return
	}
	farm := a.Rates
	a.Rates = nil
	if held.Rates != nil {
		card := *held.Rates
		if farm != nil {
			card.InBits = farm.InBits // InBits is how statements are written, and no part of the price.
		}
		a.Rates = &card
	}
	if !held.Billing.HasOwnPrice() {
		return
	}
	// The price was deleted from the contract's file. If the whole element went, the discount and the tax stay too.
	if a.Billing.Price == (clause.Price{}) {
		a.Billing.Price = held.Billing.Price
	}
	a.Billing.Price.Monthly = held.Billing.Price.Monthly
	a.Billing.Price.Currency = held.Billing.Price.Currency
	a.Billing.Price.AsOf = held.Billing.Price.AsOf
	a.Billing.OwnRates = held.Billing.OwnRates
}

// startedUnder reports whether an agreement's contract has started, and did so under the held terms. A first day
// after the end of the held terms starts a new term, which is a new sale.
func startedUnder(a *config.Agreement, held *record.Terms, now time.Time) bool {
	start, _ := a.Term.Span()
	heldStart, heldEnd := held.Term.Span()
	if !held.Until.IsZero() {
		heldEnd = min(heldEnd, held.Until.Unix())
	}
	return max(start, heldStart) <= now.Unix() && start < heldEnd
}
