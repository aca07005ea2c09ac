package statement

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// priced gives what a quote needs of the terms, so that a statement and a quote are priced by one function.
func (v *version) priced() (*model.Service, *model.RateCard) {
	service := &model.Service{Weight: v.Reported.Weight, Schedule: v.Schedule(), Levels: make([]model.Level, len(v.Levels))}
	service.Name.Value = v.Service
	if v.Reported.Backup != nil {
		service.Depth = v.Reported.Backup.Depth
	}
	for i, level := range v.Levels {
		l := &service.Levels[i]
		reported := v.Reported.Levels[i]
		l.Name.Value = level.Name
		l.Bandwidth.Value = level.Guarantee
		l.Throughput.Value = reported.Requests
		l.Storage.Value = reported.Storage
	}
	r := v.Rates
	return service, &model.RateCard{
		Currency: r.Currency, Monthly: r.Monthly, SetupFee: r.SetupFee, ServiceFee: r.ServiceFee, Reserve: r.Reserve,
		Bandwidth: rateOf(r.Bandwidth), Throughput: rateOf(r.Throughput), Storage: rateOf(r.Storage),
	}
}

func rateOf[Unit ~int64](r config.Rate[Unit]) model.Rate[Unit] {
	return model.Rate[Unit]{Price: r.Price, Per: model.Stated[Unit]{Value: r.Per}}
}

// stretches gives the times for which the service was switched, and was not, with the changes that say so.
func (v *version) stretches() (all []quote.Stretch, changes []int64) {
	all = []quote.Stretch{{From: v.from, Until: v.until, Switched: calendar.NoLevel}}
	for _, c := range v.changes {
		if last, level := &all[len(all)-1], v.Index(c.Switched()); level != last.Switched {
			last.Until = slices.MaxFunc([]time.Time{c.At, last.From}, time.Time.Compare)
			all = append(all, quote.Stretch{From: last.Until, Until: v.until, Switched: level})
			changes = append(changes, c.ID)
		}
	}
	return all, changes
}

func source(table string, ids []int64) string {
	const mostListed = 12
	if len(ids) > mostListed {
		return fmt.Sprintf("%d %s from %d to %d", len(ids), table, ids[0], ids[len(ids)-1])
	}
	words := make([]string, len(ids))
	for i, id := range ids {
		words[i] = strconv.FormatInt(id, 10)
	}
	return table + " " + strings.Join(words, ", ")
}

var chargeWords = map[string]string{
	config.SessionCharges: "user sessions", config.SessionPenalties: "penalties for sessions that waited too long",
	config.SurgeRewards: "requests above the normal rate", config.SurgePenalties: "penalties for requests short of the normal rate",
}

// charge adds a service's price and what it has earned and been fined, and gives the price.
func (a *Account) charge(versions []*version) *big.Rat {
	price := new(big.Rat)
	for _, v := range versions {
		from := source("terms", []int64{v.ID})
		if v.Rates != nil && v.from.Before(v.until) {
			price.Add(price, a.price(v, from))
		}
		for _, o := range slices.SortedFunc(maps.Keys(v.scores), config.Objective.Compare) {
			units := decimal.New(v.scores[o].Events, -6)
			if each, priced := v.Requests.Price(o); priced && !units.IsZero() {
				line := Line{Service: v.Service, Kind: o.Kind, For: chargeWords[o.Kind], Quantity: units.String(), Rate: signed(each), Source: from + "; scores " + o.Kind}
				if o.Level != "" {
					line.For = o.Level + ": " + line.For
				} else if o.Kind == config.SessionPenalties && v.Requests.Sessions.Proportional {
					line.Unit = "s"
				}
				line.Amount = a.round(new(big.Rat).Mul(units.Rat(), quote.Fraction(each)))
				a.add(line)
			}
		}
	}
	return price
}

func signed(price quantity.Ratio) string { return decimal.New(int64(price), -9).String() }

func (a *Account) price(v *version, from string) *big.Rat {
	service, card := v.priced()
	stretches, changes := v.stretches()
	if changes != nil {
		from += "; " + source("changes", changes)
	}
	q := quote.Used(service, card, v.Rates.InBits, v.Term.Zone, v.first, stretches)
	for _, line := range q.Lines {
		length := line.Hours.String()
		unit := "h"
		if line.Item == quote.Setup {
			length = "1"
			unit = ""
		} else if card.Monthly {
			length = line.Months.String()
			unit = "months"
		}
		a.add(Line{v.Service, "price", line.Subject(), length, unit, line.Rate.String(), line.Amount, from})
	}
	return q.Total.Exact()
}

// credit counts a violation in the period in which it starts, and its hours in those in which they fall.
func (a *Account) credit(versions []*version, price *big.Rat, start, end time.Time) {
	credited := new(big.Rat)
	for _, v := range versions {
		var started, lasting []int64
		var length time.Duration
		for _, violation := range v.violations {
			if violation.Party != record.Provider || violation.Priced() {
				continue
			}
			if !violation.Start.Before(start) {
				started = append(started, violation.ID)
			}
			lasting = append(lasting, violation.ID)
			length += record.Run{Start: violation.Start, End: violation.End}.Within(start, end)
		}
		add := func(what string, count *big.Rat, unit string, each quantity.Ratio, ids []int64) {
			if each > 0 && count.Sign() > 0 {
				amount := a.round(new(big.Rat).Mul(count, quote.Fraction(-each)))
				a.add(Line{v.Service, "credit", what, decimal.NewFromBigRat(count, 4).String(), unit, signed(-each), amount, source("violations", ids)})
				credited.Sub(credited, amount.Exact())
			}
		}
		add("credit for each violation", big.NewRat(int64(len(started)), 1), "", v.Reported.Credit.Each, started)
		add("credit for the time in violation", big.NewRat(int64(length), int64(time.Hour)), "h", v.Reported.Credit.PerHour, lasting)
	}
	latest := versions[len(versions)-1]
	if limit := latest.Reported.Credit.Limit; limit != nil {
		if over := a.round(credited).Minus(a.round(new(big.Rat).Mul(price, quote.Fraction(*limit)))); over.Sign() > 0 {
			a.add(Line{latest.Service, "credit-limit", "credits above " + limit.Percent() + " of the price", "", "", "", over, source("terms", []int64{latest.ID})})
		}
	}
}
