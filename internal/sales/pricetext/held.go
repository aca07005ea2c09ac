package pricetext

import (
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/model/quantity"
)

// Negotiated returns a monthly price for a whole contract.
func Negotiated(monthly quantity.Ratio, currency string) Price {
	return Price{Monthly: formatAmount(monthly), Currency: currency}
}

// OfAgreement returns the price that the ledger has for a service's contract, which is empty if it has none.
func OfAgreement(a *config.Agreement) Price {
	terms := a.Billing.Price
	price := Price{Currency: a.Currency(), whole: &xmltree.Element{}}
	if terms.Monthly != nil {
		price.Monthly = formatAmount(*terms.Monthly)
	} else if a.Rates != nil {
		price.rates = ratesElement(a.Rates)
	}
	if !terms.AsOf.IsZero() {
		price.AsOf = terms.AsOf.String()
	}
	addShare := func(name string, share quantity.Ratio) {
		if share != 0 {
			price.whole.Attributes = append(
				price.whole.Attributes,
				xmltree.Attribute{Name: name, Value: share.Percent()},
			)
		}
	}
	if terms.SetupFee != nil {
		price.whole.Attributes = []xmltree.Attribute{{Name: "SetupFee", Value: formatAmount(*terms.SetupFee)}}
	}
	addShare("Discount", terms.Discount)
	addShare("Tax", terms.Tax)
	addShare("YearlyRise", terms.YearlyRise)
	return price
}

func ratesElement(card *config.RateCard) *xmltree.Element {
	rates := &xmltree.Element{Name: "Rates"}
	if card.Monthly {
		rates.Attributes = []xmltree.Attribute{{Name: "Every", Value: "month"}}
	}
	addValue := func(name string, value quantity.Ratio, format func(quantity.Ratio) string) {
		if value != 0 {
			rates.Children = append(rates.Children, &xmltree.Element{Name: name, Text: format(value)})
		}
	}
	addRate := func(name string, price quantity.Ratio, per string) {
		if price != 0 {
			attributes := []xmltree.Attribute{{Name: "Price", Value: formatAmount(price)}, {Name: "Per", Value: per}}
			rates.Children = append(rates.Children, &xmltree.Element{Name: name, Attributes: attributes})
		}
	}
	bandwidth := card.Bandwidth.Per.String()
	if card.InBits {
		bandwidth = card.Bandwidth.Per.Bits()
	}
	addValue("SetupFee", card.SetupFee, formatAmount)
	addValue("ServiceFee", card.ServiceFee, formatAmount)
	addRate("BandwidthRate", card.Bandwidth.Price, bandwidth)
	addRate("ThroughputRate", card.Throughput.Price, card.Throughput.Per.String())
	addRate("StorageRate", card.Storage.Price, card.Storage.Per.String())
	addValue("Reserve", card.Reserve, quantity.Ratio.Percent)
	return rates
}

// formatAmount writes 4.5 as "4.50". It never writes three decimals, which could be read as thousands.
func formatAmount(amount quantity.Ratio) string {
	text := amount.String()
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 1 || len(decimals) == 3 {
		return text + "0"
	}
	return text
}
