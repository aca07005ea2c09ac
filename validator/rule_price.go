package validator

import (
	"slices"

	"example.com/esla/model"
	"example.com/esla/schema"
)

// These rules need the farm, because a contract may leave its price and its currency to the farm's rate card.
var (
	missingPrice = &rule{
		name:     "missing-price",
		severity: Error,
		check:    checkPriceGiven,
		finds: "An uptime credit, an overage price, a setup fee, a discount, tax or a yearly rise " +
			"in a contract that has no price of its own, in a farm that has no rate card.",
	}
	badCurrency = &rule{
		name:     "bad-currency",
		severity: Error,
		check:    checkCurrency,
		finds: "A contract's own price with no currency, in a farm that has no rate card; " +
			"or a currency that differs from that of the rate card that prices the contract.",
	}
)

// knowsRateCard reports whether it is certain what the farm's rate card is, or that it has none.
func (a *audit) knowsRateCard() bool { return a.Farm != nil && (a.Farm.Rates != nil || !a.Farm.Faulty) }

func checkPriceGiven(a *audit) {
	if !a.knowsRateCard() || a.Farm.Rates != nil {
		return
	}
	for _, contract := range a.Contracts {
		if contract.Price.IsOwn() || contract.Price.Unknown {
			continue
		}
		for _, term := range termsThatNeedAPrice(contract) {
			finding := a.report(term.At, "%s, but the contract has no monthly price, and the farm has no rate card",
				term.Value)
			finding.Fix = "give the contract a monthly price and a currency, or add a rate card to " + a.Farm.At.File
		}
	}
}

// termsThatNeedAPrice returns each term that cannot be settled without a price, with the reason.
func termsThatNeedAPrice(contract *model.Contract) []model.Stated[string] {
	var terms []model.Stated[string]
	add := func(at schema.Position, reason string) {
		terms = append(terms, model.Stated[string]{Value: reason, At: at})
	}
	if price := &contract.Price; price.SetupFee != nil || price.Discount+price.Tax+price.YearlyRise > 0 {
		add(price.At, "a setup fee, a discount, tax and a yearly rise go with a price")
	}
	allowances := slices.Clone(contract.Allowances)
	for i := range contract.Services {
		service := &contract.Services[i]
		allowances = append(allowances, service.Allowances...)
		if uptime := service.Uptime; uptime != nil && uptime.HasCredit() {
			add(uptime.At, "the uptime credit is a share of the month's price")
		}
		if rate := service.CommittedRate; rate != nil {
			add(rate.At, "use above the committed rate is charged on top of the month's price")
		}
	}
	for _, allowance := range allowances {
		if len(allowance.Bands) > 0 {
			add(allowance.At, "overage is charged on top of the month's price")
		}
	}
	return terms
}

func checkCurrency(a *audit) {
	if !a.knowsRateCard() {
		return
	}
	card := a.Farm.Rates
	for _, contract := range a.Contracts {
		switch price := &contract.Price; {
		case price.Unknown:
		case price.IsOwn() && price.Currency == "" && card == nil:
			finding := a.report(price.At, "the price has no currency, and the farm has no rate card to take one from")
			finding.Fix = "give the price a currency, such as EUR"
		case !price.IsOwn() && price.Currency != "" && card != nil && price.Currency != card.Currency:
			finding := a.report(price.CurrencyAt, "the contract is in %s, but the rate card that prices it is in %s",
				price.Currency, card.Currency)
			finding.Fix = "agree a monthly price in " + price.Currency + ", or change the currency to " + card.Currency
		}
	}
}
