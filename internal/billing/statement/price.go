package statement

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// charge is a line of a contract's price. It comes from package quote, so that a statement and a quote cannot disagree.
type charge struct {
	quote.Line
	// under is the version whose terms set the price, and changeIDs lists the level changes that it depends on.
	under     *version
	changeIDs []int64
	// laterIDs lists the later versions that the line also covers.
	laterIDs []int64
	// base is the price that a discount is a share of.
	base quote.Money
}

func (v *version) pricing() quote.Pricing {
	pricing := quote.Pricing{Price: v.Billing.Price, Cycle: v.BillingCycle(), FirstDay: v.Term.Start}
	pricing.Currency = v.Currency()
	if v.Rates != nil {
		pricing.Card = modelRateCard(v.Rates)
		pricing.InBits = v.Rates.InBits
	}
	return pricing
}

// wholeContractCharges returns the setup fee and the monthly price that the contract has in its period.
func (c *contract) wholeContractCharges() []charge {
	start := calendar.Forever
	for _, v := range c.history {
		if v.startsService {
			start = min(start, v.life.Start)
		}
	}
	return contractCharges(c.billed, func(v *version) record.Interval { return v.charged }, start)
}

// contractCharges returns the charges for a contract as a whole, over each version's interval. The setup fee is among
// them if an interval begins at start. An edit that leaves the price as it is does not split a line, which could
// change the total by a cent.
func contractCharges(versions []*version, intervalOf func(*version) record.Interval, start int64) []charge {
	type stretch struct {
		record.Interval
		under *version
	}
	// The services' versions overlap, and those that do have the same price.
	byStart := func(a, b *version) int { return cmp.Compare(intervalOf(a).Start, intervalOf(b).Start) }
	var stretches []stretch
	for _, v := range slices.SortedStableFunc(slices.Values(versions), byStart) {
		next := stretch{Interval: intervalOf(v), under: v}
		if next.Seconds() == 0 {
			continue
		}
		if len(stretches) > 0 {
			last := &stretches[len(stretches)-1]
			next.Start = max(next.Start, last.End)
			if next.Start == last.End && sameContractPrice(last.under, v) {
				last.End = max(last.End, next.End)
				continue
			}
		}
		if next.Seconds() > 0 {
			stretches = append(stretches, next)
		}
	}
	var charges []charge
	for _, s := range stretches {
		interval := quote.Interval{From: time.Unix(s.Start, 0), Until: time.Unix(s.End, 0)}
		for _, line := range s.under.pricing().ContractLines(interval, s.Start == start) {
			charges = append(charges, charge{Line: line, under: s.under})
		}
	}
	return charges
}

func sameContractPrice(a, b *version) bool {
	return reflect.DeepEqual(a.Billing.Price, b.Billing.Price) &&
		a.BillingCycle() == b.BillingCycle() && a.Term.Start == b.Term.Start
}

// servicePrice returns the rate card's charges for one service's versions, over each version's interval. What costs
// the same under several versions gets one line, so that an edit does not change its amount by a cent.
func servicePrice(versions []*version, intervalOf func(*version) record.Interval, withSetupFee bool) []charge {
	var all []charge
	for _, v := range versions {
		during := intervalOf(v)
		earlier := len(all)
		for _, c := range v.serviceCharges(during, withSetupFee && v.startsService && v.life.Start == during.Start) {
			i := slices.IndexFunc(all[:earlier], c.continues)
			if i < 0 || v.inVersion1 {
				all = append(all, c)
				continue
			}
			all[i].Line = all[i].Plus(c.Line)
			all[i].laterIDs = append(all[i].laterIDs, v.ID)
			all[i].changeIDs = slices.Concat(all[i].changeIDs, c.changeIDs)
		}
	}
	return all
}

func (c charge) continues(earlier charge) bool {
	price := c.under.Billing.Price
	before := earlier.under.Billing.Price
	return c.Continues(earlier.Line) && price.Discount == before.Discount && price.Tax == before.Tax
}

// serviceCharges returns the rate card's charges for the version's service in an interval.
func (v *version) serviceCharges(during record.Interval, withSetupFee bool) []charge {
	if v.Rates == nil || during.Seconds() == 0 {
		return nil
	}
	intervals, changeIDs := v.levelIntervals(during)
	lines, _ := v.pricing().ServiceLines(v.service(), intervals, withSetupFee)
	charges := make([]charge, len(lines))
	for i, line := range lines {
		charges[i] = charge{Line: line, under: v, changeIDs: changeIDs}
	}
	return charges
}

// discounts returns a line for each share of discount that some charges have.
func (a *Account) discounts(charges []charge) []charge {
	byShare := map[quantity.Ratio]charge{}
	for _, c := range charges {
		if share := c.under.Billing.Price.Discount; share > 0 && c.IsRecurring() {
			byShare[share] = charge{under: c.under, base: byShare[share].base.Plus(c.Amount)}
		}
	}
	var discounts []charge
	for _, share := range slices.Sorted(maps.Keys(byShare)) {
		discount := byShare[share]
		discount.Line = quote.DiscountLine(discount.base, share)
		discounts = append(discounts, discount)
	}
	return discounts
}

// discounted returns the sum of some charges, less their discounts.
func (a *Account) discounted(charges []charge) quote.Money {
	sum := quote.Zero(a.Currency)
	for _, c := range slices.Concat(charges, a.discounts(charges)) {
		sum = sum.Plus(c.Amount)
	}
	return sum
}

// levelIntervals splits a time wherever the service was switched to a level or back to its calendar.
// It also returns the IDs of the level changes at which it split.
func (v *version) levelIntervals(during record.Interval) (intervals []quote.Interval, changeIDs []int64) {
	current := quote.Interval{From: time.Unix(during.Start, 0), Switched: calendar.NoLevel}
	for i, change := range v.levelChanges {
		level := v.Index(change.Switched())
		isOutdated := i+1 < len(v.levelChanges) && v.levelChanges[i+1].At.Unix() < during.Start
		if level == current.Switched || isOutdated || change.At.Unix() >= during.End {
			continue
		}
		// The first change may be from before the interval.
		current.Until = time.Unix(max(change.At.Unix(), current.From.Unix()), 0)
		intervals = append(intervals, current)
		changeIDs = append(changeIDs, change.ID)
		current = quote.Interval{From: current.Until, Switched: level}
	}
	current.Until = time.Unix(during.End, 0)
	return append(intervals, current), changeIDs
}

// setPriceChanges lists the times in the period at which an edit changed the contract's price.
func (a *Account) setPriceChanges(history []*version, p period) {
	for _, versions := range groupByService(history) {
		for i, v := range versions[1:] {
			before := versions[i]
			inPeriod := v.life.Start >= p.Start && v.life.Start < p.End
			if inPeriod && v.charged.Seconds() > 0 && before.life.Seconds() > 0 && !samePrice(before, v) {
				a.PriceChanges = append(a.PriceChanges, a.Zone.In(time.Unix(v.life.Start, 0)))
			}
		}
	}
	slices.SortFunc(a.PriceChanges, time.Time.Compare)
	a.PriceChanges = slices.CompactFunc(a.PriceChanges, time.Time.Equal)
}

func samePrice(a, b *version) bool {
	first := a.pricing()
	second := b.pricing()
	return reflect.DeepEqual(first.Price, second.Price) && reflect.DeepEqual(first.Card, second.Card)
}

// service rebuilds from the ledger's terms the parts of a contract's service that have a price.
func (v *version) service() *model.Service {
	service := &model.Service{
		Weight:   v.Reported.Weight,
		Schedule: v.Schedule(),
		Levels:   make([]model.Level, len(v.Levels)),
	}
	service.Name.Value = v.Service
	if v.Reported.Backup != nil {
		service.Depth = v.Reported.Backup.Depth
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		level.Name.Value = v.Levels[i].Name
		level.Bandwidth.Value = v.Levels[i].Guarantee
		level.Throughput.Value = v.Reported.Levels[i].Requests
		level.Storage.Value = v.Reported.Levels[i].Storage
	}
	return service
}

// modelRateCard converts the ledger's rate card to the form that package quote takes.
func modelRateCard(card *config.RateCard) *model.RateCard {
	return &model.RateCard{
		Currency:   card.Currency,
		Monthly:    card.Monthly,
		SetupFee:   card.SetupFee,
		ServiceFee: card.ServiceFee,
		Bandwidth:  modelRate(card.Bandwidth),
		Throughput: modelRate(card.Throughput),
		Storage:    modelRate(card.Storage),
		Reserve:    card.Reserve,
	}
}

func modelRate[Unit ~int64](r config.Rate[Unit]) model.Rate[Unit] {
	return model.Rate[Unit]{Price: r.Price, Per: model.Stated[Unit]{Value: r.Per}}
}
