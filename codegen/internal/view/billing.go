package view

import (
	"fmt"
	"strings"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// addTerms sets the contract's renewal, billing day, price and free clauses.
func (contract *Contract) addTerms(c *model.Contract, farm *model.Farm) {
	if r := c.Renewal; r != nil {
		contract.Renewal = &Renewal{
			FirstEnd:    r.FirstEnd,
			For:         r.For,
			Notice:      r.Notice,
			NoticeGiven: given(r.NoticeGiven),
		}
	}
	contract.BillingDay = max(c.BillingCycle().Day, 1)
	price, card := c.Pricing(farm)
	contract.Price = Price{
		Currency:   price.Currency,
		Monthly:    price.Monthly,
		SetupFee:   price.SetupFee,
		Discount:   price.Discount,
		Tax:        price.Tax,
		YearlyRise: price.YearlyRise,
		AsOf:       given(price.AsOf),
	}
	if card != nil && c.Price.IsOwn() {
		contract.Price.Rates = rateCardOf(card)
	}
	for _, free := range c.Clauses {
		contract.Clauses = append(contract.Clauses, FreeClause(free))
	}
}

// given returns a date, or nil for the zero date.
func given(date calendar.Date) *calendar.Date {
	if date.IsZero() {
		return nil
	}
	return &date
}

func rateCardOf(c *model.RateCard) *RateCard {
	card := &RateCard{Monthly: c.Monthly, SetupFee: c.SetupFee, ServiceFee: c.ServiceFee, Reserve: c.Reserve}
	add := func(of string, price quantity.Ratio, per fmt.Stringer) {
		if price > 0 {
			card.Rates = append(card.Rates, Rate{Of: of, Price: price, Per: per.String()})
		}
	}
	add("bandwidth", c.Bandwidth.Price, c.Bandwidth.Per.Value)
	add("throughput", c.Throughput.Price, c.Throughput.Per.Value)
	add("storage", c.Storage.Price, c.Storage.Per.Value)
	return card
}

// addTerms sets those of the service's terms that are settled month by month.
func (s *Service) addTerms(c *model.Contract, service *model.Service) {
	if service.Uptime != nil {
		s.MonthlyUptime = uptimeOf(&service.Uptime.Uptime)
		s.MonthlyUptime.Labels = s.labels()
	}
	for _, w := range service.Maintenance {
		s.Maintenance = append(s.Maintenance, describeMaintenance(w.Window))
	}
	for _, a := range c.AllowancesOf(service) {
		s.Allowances = append(s.Allowances, allowanceOf(a.Allowance))
	}
	if rate := service.CommittedRate; rate != nil {
		s.CommittedRate = &CommittedRate{
			Bandwidth:  rate.Bandwidth,
			Percentile: rate.Percentile,
			Price:      rate.Price,
			Per:        rate.Per,
			RoundsUp:   rate.RoundUp,
		}
	}
}

func describeMaintenance(w calendar.Window) string {
	if w.StartDate.IsZero() {
		return describeWindow(w)
	}
	return fmt.Sprintf("%s %s-%s %s", w.StartDate, w.From, w.To, w.Zone)
}

func uptimeOf(u *clause.Uptime) *MonthlyUptime {
	uptime := &MonthlyUptime{
		Target:              u.Target,
		Measure:             u.Measure,
		Interval:            u.Interval.Duration(),
		MinimumRequests:     u.MinimumRequests,
		ErrorShare:          u.ErrorShare,
		ShortestOutage:      u.ShortestOutage.Duration(),
		ExcludesMaintenance: u.ExcludeMaintenance,
		ProRata:             u.ProRata,
		Cap:                 u.Cap,
		Floor:               u.Floor,
	}
	for _, tier := range u.Tiers {
		uptime.Tiers = append(uptime.Tiers, Tier(tier))
	}
	if steps := u.Steps; steps != nil {
		uptime.Steps = &Steps{Length: steps.Length.Duration(), Credit: steps.Credit}
		if steps.After != nil {
			uptime.Steps.After = new(steps.After.Duration())
		}
	}
	uptime.Credit = uptime.describeCredit()
	return uptime
}

// describeCredit returns a few words on the credit, or "" if there is none.
func (u *MonthlyUptime) describeCredit() string {
	var parts []string
	for _, tier := range u.Tiers {
		parts = append(parts, tier.Credit.Percent()+" below "+tier.Below.Percent())
	}
	if steps := u.Steps; steps != nil {
		free := "the target"
		if steps.After != nil {
			free = "the first " + quantity.FormatDuration(*steps.After)
		}
		parts = append(parts, fmt.Sprintf("%s for each %s of downtime beyond %s",
			steps.Credit.Percent(), quantity.FormatDuration(steps.Length), free))
	}
	if u.ProRata > 0 {
		parts = append(parts, u.ProRata.String()+" times the price of the downtime beyond the target")
	}
	if parts == nil {
		return ""
	}
	if u.Cap < quantity.One {
		parts = append(parts, "up to "+u.Cap.Percent())
	}
	if u.Floor > 0 {
		parts = append(parts, "and no credit of "+u.Floor.String()+" or less")
	}
	return strings.Join(parts, ", ")
}

func allowanceOf(a clause.Allowance) Allowance {
	allowance := Allowance{
		Of:             a.Of,
		Pooled:         a.Pooled,
		Included:       a.Included,
		Per:            a.Per,
		RoundsUp:       a.RoundUp,
		ThenBandwidth:  a.ThenBandwidth,
		ThenThroughput: a.ThenThroughput,
	}
	for _, band := range a.Bands {
		allowance.Bands = append(allowance.Bands, Band(band))
	}
	return allowance
}
