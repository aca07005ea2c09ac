package recorder

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/admin"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// figure is one term of a price, in a customer's words. The value is exact, so a price has changed if a value has.
type figure struct{ label, value string }

// figures lists the terms of a price that apply.
type figures []figure

// value returns the value of the figure with a label, or "".
func (all figures) value(label string) string {
	for _, f := range all {
		if f.label == label {
			return f.value
		}
	}
	return ""
}

func (all *figures) add(label, value string) { *all = append(*all, figure{label: label, value: value}) }

// addShare adds a percentage, unless it is 0.
func (all *figures) addShare(label string, share quantity.Ratio) {
	if share != 0 {
		all.add(label, share.Percent())
	}
}

// contractFigures returns the figures that all the services of a contract have in common. They do not say whether a
// rate card is the farm's or the contract's own.
func contractFigures(a *config.Agreement) (all figures) {
	price := a.Billing.Price
	if price.Monthly != nil {
		all.add("Monthly price", formatMoney(*price.Monthly, a.Currency()))
	}
	if a.Rates != nil {
		all.addRates(a.Rates)
	}
	switch {
	case price.SetupFee != nil && *price.SetupFee != 0:
		all.add("Setup fee", formatMoney(*price.SetupFee, a.Currency()))
	case price.SetupFee == nil && a.Rates != nil && a.Rates.SetupFee != 0:
		all.add("Setup fee", formatMoney(a.Rates.SetupFee, a.Currency())+" for each service")
	}
	all.addShare("Discount", price.Discount)
	all.addShare("Tax", price.Tax)
	all.addShare("Yearly rise", price.YearlyRise)
	if price.YearlyRise != 0 && a.Term.Start.Before(price.AsOf) {
		all.add("Past rises included", "those up to "+price.AsOf.String())
	}
	return all
}

// addRates adds the recurring prices of a rate card.
func (all *figures) addRates(card *config.RateCard) {
	period := "an hour"
	if card.Monthly {
		period = "a month"
	}
	addRate := func(label string, price quantity.Ratio, unit string) {
		if price != 0 {
			all.add(label, fmt.Sprintf("%s %s for each %s", formatMoney(price, card.Currency), period, unit))
		}
	}
	addRate("Service fee", card.ServiceFee, "service")
	addRate("Guaranteed bandwidth", card.Bandwidth.Price, formatBandwidth(card.Bandwidth.Per))
	addRate("Guaranteed throughput", card.Throughput.Price, formatThroughput(card.Throughput.Per))
	addRate("Storage", card.Storage.Price, card.Storage.Per.String())
	if card.Reserve != 0 {
		all.add("Capacity held ready", card.Reserve.Percent()+" of its price")
	}
}

// serviceFigures returns a service's allowances, whether its own or pooled, and its committed rate. The labels have the
// given name, so that a rename changes none.
func serviceFigures(a *config.Agreement, name string) (all figures) {
	owner := " of “" + name + "”"
	for _, allowance := range a.Billing.Allowances {
		label := "The " + allowanceName(allowance) + owner
		if allowance.Pooled {
			label = "The shared " + allowanceName(allowance)
		}
		included := admin.FormatUse(allowance.Of, allowance.Included)
		all.add(label, included+" a month, then "+describeOverage(allowance, a.Currency()))
	}
	if rate := a.Billing.CommittedRate; rate != nil {
		all.add("The committed rate"+owner, fmt.Sprintf("%s for %s of the time, then %s a month for each %s",
			rate.Bandwidth.Bits(), rate.Percentile.Percent(), formatMoney(rate.Price, a.Currency()),
			orPart(rate.Per.Bits(), rate.RoundUp)))
	}
	return all
}

// describeOverage says what follows an allowance.
func describeOverage(a clause.Allowance, code string) string {
	if maximum := lowerMaximum(a); maximum != "" {
		return "at most " + maximum
	}
	if len(a.Bands) == 0 {
		return "no further charge"
	}
	var prices []string
	for _, band := range a.Bands {
		price := formatMoney(band.Price, code) + " for each " + orPart(admin.FormatAmount(a.Of, a.Per), a.RoundUp)
		if band.Next > 0 {
			price += " of the next " + admin.FormatAmount(a.Of, band.Next)
		}
		prices = append(prices, price)
	}
	return strings.Join(prices, ", then ")
}

func orPart(unit string, roundUp bool) string {
	if roundUp {
		return unit + " (or part)"
	}
	return unit
}

// formatMoney formats a price with its currency's usual decimals, or more if the price has more: "EUR 0.085".
func formatMoney(price quantity.Ratio, code string) string {
	usual := 2
	if unit, err := currency.ParseISO(code); err == nil {
		usual, _ = currency.Standard.Rounding(unit)
	}
	_, decimals, _ := strings.Cut(price.String(), ".")
	exact := decimal.RequireFromString(price.String())
	return strings.TrimSpace(code + " " + exact.StringFixed(int32(max(usual, len(decimals)))))
}
