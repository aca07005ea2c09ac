package model

import (
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Price is a contract's own price terms. It is zero if the contract states none.
type Price struct {
	clause.Price
	At schema.Position
	// CurrencyAt, YearlyRiseAt and RatesAt are zero for a part that is not stated.
	CurrencyAt, YearlyRiseAt, RatesAt schema.Position
	// Rates is the rate card that the contract was published under, or nil. Its Currency is the Price's.
	Rates *RateCard
	// Unknown says that a fault makes the price uncertain.
	Unknown bool
}

// IsOwn reports whether the price is independent of the farm's rate card.
func (p *Price) IsOwn() bool { return p.Monthly != nil || p.Rates != nil }

// Pricing returns the contract's price terms, with the currency filled in, and the rate card that prices its
// services: its own, or else the farm's. The card is nil if the price is negotiated, or if there is none. farm may be
// nil.
func (c *Contract) Pricing(farm *Farm) (clause.Price, *RateCard) {
	price := c.Price.Price
	var farmCard *RateCard
	if farm != nil {
		farmCard = farm.Rates
	}
	if farmCard != nil && (price.Currency == "" || !c.Price.IsOwn()) {
		price.Currency = farmCard.Currency
	}
	switch {
	case price.Monthly != nil:
		return price, nil
	case c.Price.Rates != nil:
		card := *c.Price.Rates
		card.Currency = price.Currency
		return price, &card
	}
	return price, farmCard
}

// Renewal is a contract's automatic renewal. Its FirstEnd is zero if the contract states no last day.
type Renewal struct {
	calendar.Renewal
	At, NoticeAt schema.Position
	// NoticeGivenAt is zero until notice is given.
	NoticeGivenAt schema.Position
}

// Clause is a term in free text, which esla prints but cannot measure.
type Clause struct {
	Title, Text string
}

func decodePrice(node *schema.Node) Price {
	p := Price{
		Price: clause.Price{
			Currency:   text(node.Attribute("Currency")).Value,
			Monthly:    read(node.Attribute("Monthly"), quantity.ParsePrice).Pointer(),
			SetupFee:   read(node.Attribute("SetupFee"), quantity.ParsePrice).Pointer(),
			Discount:   fraction(node.Attribute("Discount")),
			Tax:        fraction(node.Attribute("Tax")),
			YearlyRise: fraction(node.Attribute("YearlyRise")),
			AsOf:       read(node.Attribute("AsOf"), calendar.ParseDate).Value,
		},
		At:           position(node),
		CurrencyAt:   position(node.Attribute("Currency")),
		YearlyRiseAt: position(node.Attribute("YearlyRise")),
		RatesAt:      position(node.Child("Rates")),
		Rates:        decodeRateCard(node.Child("Rates")),
		Unknown:      node != nil && node.Faulty,
	}
	if p.Rates != nil {
		p.Rates.Currency = p.Currency
	}
	return p
}

func decodeRenewal(node *schema.Node, firstEnd calendar.Date) *Renewal {
	if faulty(node) {
		return nil
	}
	notice := read(node.Attribute("Notice"), calendar.ParsePeriod)
	given := read(node.Attribute("NoticeGiven"), calendar.ParseDate)
	return &Renewal{At: node.At, NoticeAt: notice.At, NoticeGivenAt: given.At, Renewal: calendar.Renewal{
		FirstEnd:    firstEnd,
		For:         read(node.Attribute("For"), calendar.ParsePeriod).Value,
		Notice:      notice.Value,
		NoticeGiven: given.Value,
	}}
}

func decodeClause(node *schema.Node) Clause {
	return Clause{Title: text(node.Attribute("Title")).Value, Text: text(node).Value}
}
