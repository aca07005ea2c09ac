package statement

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// addCharges adds the lines for one service's price, and for its charges, rewards and penalties per event.
// It returns the sum of the price lines alone.
func (a *Account) addCharges(versions []*version) *big.Rat {
	price := new(big.Rat)
	for _, v := range versions {
		if v.Rates != nil && v.from.Before(v.until) {
			price.Add(price, a.addPrice(v))
		}
		a.addEventCharges(v)
	}
	return price
}

// addPrice adds the lines for a version's fees and levels, and returns their sum.
// It calls package quote, so that a statement and a quote cannot disagree.
func (a *Account) addPrice(v *version) *big.Rat {
	intervals, changeIDs := v.intervals()
	source := citeRows("terms", v.ID)
	if changeIDs != nil {
		source += "; " + citeRows("changes", changeIDs...)
	}
	card := modelRateCard(v.Rates)
	pricing := quote.Pricing{Card: card, InBits: v.Rates.InBits, Cycle: v.BillingCycle()}
	pricing.Currency = card.Currency
	lines, _ := pricing.ServiceLines(v.service(), intervals, v.withSetupFee)
	total := new(big.Rat)
	for _, quoted := range lines {
		total.Add(total, quoted.Amount.Exact())
		line := Line{
			Service: v.Service,
			Kind:    "price",
			For:     quoted.Description(),
			Rate:    quoted.Rate.String(),
			Amount:  quoted.Amount,
			Source:  source,
		}
		switch {
		case quoted.Item == quote.Setup:
			line.Quantity = "1"
		case v.Rates.Monthly:
			line.Quantity = quoted.Months.String()
			line.Unit = "months"
		default:
			line.Quantity = quoted.Hours.String()
			line.Unit = "h"
		}
		a.addLine(line)
	}
	return total
}

// intervals splits the version's time wherever the service was switched to a level or back to its calendar.
// It also returns the IDs of the level changes at which it split.
func (v *version) intervals() (intervals []quote.Interval, changeIDs []int64) {
	current := quote.Interval{From: v.from, Switched: calendar.NoLevel}
	for _, change := range v.levelChanges {
		level := v.Index(change.Switched())
		if level == current.Switched {
			continue
		}
		// The first change may be from before the period.
		current.Until = later(change.At, current.From)
		intervals = append(intervals, current)
		changeIDs = append(changeIDs, change.ID)
		current = quote.Interval{From: current.Until, Switched: level}
	}
	current.Until = v.until
	return append(intervals, current), changeIDs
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

// addEventCharges adds a line for each kind of event that has a price of its own, such as an accepted session.
func (a *Account) addEventCharges(v *version) {
	for _, objective := range slices.SortedFunc(maps.Keys(v.scores), config.Objective.Compare) {
		events := decimal.New(v.scores[objective].Events, -6) // The ledger counts in millionths.
		rate, priced := v.Requests.Price(objective)
		if !priced || events.IsZero() {
			continue
		}
		line := Line{
			Service:  v.Service,
			Kind:     objective.Kind,
			For:      objective.Words(),
			Quantity: events.String(),
			Rate:     formatRate(rate),
			Amount:   a.round(multiply(events.Rat(), rate)),
			Source:   citeRows("terms", v.ID) + "; scores " + objective.Kind,
		}
		if objective.Level != "" {
			line.For = objective.Level + ": " + line.For
		} else if objective.Kind == config.SessionPenalties && v.Requests.Sessions.Proportional {
			line.Unit = "s"
		}
		a.addLine(line)
	}
}

// multiply returns the exact product of an amount and a price or a share.
func multiply(amount *big.Rat, ratio quantity.Ratio) *big.Rat {
	return new(big.Rat).Mul(amount, quote.Fraction(ratio))
}

// formatRate returns a price, which may be negative, as a decimal number. A Ratio counts in billionths.
func formatRate(price quantity.Ratio) string { return decimal.New(int64(price), -9).String() }

// citeRows names some rows of a ledger's table, for Line.Source. It shortens a long list to a count and a range.
func citeRows(table string, ids ...int64) string {
	const maxListed = 12
	if len(ids) > maxListed {
		return fmt.Sprintf("%d %s from %d to %d", len(ids), table, ids[0], ids[len(ids)-1])
	}
	numbers := make([]string, len(ids))
	for i, id := range ids {
		numbers[i] = formatInt(id)
	}
	return table + " " + strings.Join(numbers, ", ")
}
