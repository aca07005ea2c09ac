package quote

import (
	"math/big"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// Pricing holds everything that sets a contract's price.
type Pricing struct {
	// Price has its Currency filled in.
	clause.Price
	// Card prices the services. It is nil if the contract has a monthly price.
	Card *model.RateCard
	// InBits says to show bandwidth in bits per second, and not in bytes.
	InBits bool
	Cycle  calendar.BillingCycle
	// FirstDay is the contract's first day. The price rises on its anniversaries.
	FirstDay calendar.Date
}

// pricingOf returns a contract's pricing. It returns false if neither the contract nor the farm gives a price.
func pricingOf(contract *model.Contract, farm *model.Farm) (Pricing, bool) {
	price, card := contract.Pricing(farm)
	pricing := Pricing{
		Price:    price,
		Card:     card,
		InBits:   farm == nil || farm.InBits,
		Cycle:    contract.BillingCycle(),
		FirstDay: contract.Term.Start,
	}
	return pricing, card != nil || price.Monthly != nil
}

// ContractLines returns the charges for the contract as a whole: its monthly price for an interval and, if the
// contract starts then, its setup fee.
func (p Pricing) ContractLines(interval Interval, withSetupFee bool) []Line {
	var lines []Line
	if withSetupFee && p.SetupFee != nil && *p.SetupFee > 0 {
		lines = append(lines, p.oneTimeLine(Line{Item: Setup}, *p.SetupFee))
	}
	if p.Monthly == nil {
		return lines
	}
	for _, year := range p.byYear([]Interval{interval}) {
		year.addLine(Line{Item: Monthly}, Fraction(*p.Monthly), year.wholeTime())
		lines = append(lines, year.lines...)
	}
	return lines
}

// ServiceLines returns the rate card's charges for one service, by the levels that were in force in some intervals.
// It also returns the rates of the levels that only an operator or a constraint puts in force, in the first interval.
func (p Pricing) ServiceLines(
	service *model.Service,
	intervals []Interval,
	withSetupFee bool,
) (lines, whenUsed []Line) {
	if p.Card == nil {
		return nil, nil
	}
	if withSetupFee && p.SetupFee == nil && p.Card.SetupFee > 0 {
		lines = append(lines, p.oneTimeLine(Line{Service: service.Name.Value, Item: Setup}, p.Card.SetupFee))
	}
	for i, year := range p.byYear(intervals) {
		year.priceService(service)
		lines = append(lines, year.lines...)
		if i == 0 {
			whenUsed = year.whenUsed
		}
	}
	return lines, whenUsed
}

func (p Pricing) oneTimeLine(line Line, price quantity.Ratio) Line {
	line.Rate = decimalOf(price)
	line.Amount = Round(Fraction(price), p.Currency)
	return line
}

// recurring returns the sum of the lines that are charged by time. A discount applies to that sum.
func (p Pricing) recurring(lines []Line) Money {
	sum := Zero(p.Currency)
	for _, line := range lines {
		if line.IsRecurring() {
			sum = sum.Plus(line.Amount)
		}
	}
	return sum
}

// DiscountLine returns the line that takes a share off a recurring price.
func DiscountLine(recurring Money, share quantity.Ratio) Line {
	return Line{Item: Discount, Quantity: share.Percent(), Rate: decimalOf(-share), Amount: recurring.Times(-share)}
}

// TaxLine returns the line that adds a share to the sum of all charges and credits.
func TaxLine(net Money, share quantity.Ratio) Line {
	return Line{Item: Tax, Quantity: share.Percent(), Rate: decimalOf(share), Amount: net.Times(share)}
}

// byYear returns a pricer for each part of the intervals that has a price of its own: for each year of the contract if
// the price rises, and otherwise for all of them.
func (p Pricing) byYear(intervals []Interval) []*pricer {
	var years []*pricer
	for _, rest := range intervals {
		for rest.From.Before(rest.Until) {
			year, end := p.yearOf(rest.From)
			if len(years) == 0 || years[len(years)-1].year != year {
				years = append(years, &pricer{Pricing: p, year: year, rise: p.riseIn(year)})
			}
			part := rest
			if year > 0 && end.Before(part.Until) {
				part.Until = end
			}
			years[len(years)-1].addInterval(part)
			rest.From = part.Until
		}
	}
	return years
}

var oneYear = calendar.Period{Months: monthsPerYear}

// yearOf returns the year of the contract that holds an instant, counted from 1, and the end of that year. It returns
// the year 0 if the price never rises.
func (p Pricing) yearOf(at time.Time) (year int, end time.Time) {
	if p.YearlyRise == 0 || p.FirstDay.IsZero() {
		return 0, time.Time{}
	}
	year = max(at.Year()-p.FirstDay.Year-1, 1)
	for !at.Before(p.anniversary(year)) {
		year++
	}
	return year, p.anniversary(year)
}

func (p Pricing) anniversary(years int) time.Time {
	return p.FirstDay.Shift(oneYear, years).Start(p.Cycle.Zone)
}

// riseIn returns the factor by which the stated price has risen in a year of the contract.
func (p Pricing) riseIn(year int) *big.Rat {
	stated := 1
	if !p.AsOf.IsZero() {
		stated, _ = p.yearOf(p.AsOf.Start(p.Cycle.Zone))
	}
	factor := big.NewRat(1, 1)
	for range year - stated {
		factor.Mul(factor, Fraction(quantity.One+p.YearlyRise))
	}
	return factor
}

// monthlyTotal returns the total of a contract for the first whole billing month from an instant on, at the prices of
// that instant.
func (p Pricing) monthlyTotal(contract *model.Contract, from time.Time) Money {
	month := p.Cycle.MonthOf(from)
	if month.Start.Before(from) {
		month = p.Cycle.MonthOf(month.End)
	}
	year, _ := p.yearOf(from)
	whole := &pricer{Pricing: p, rise: p.riseIn(year)}
	whole.addInterval(Interval{From: month.Start, Until: month.End, Switched: calendar.NoLevel})
	if p.Monthly != nil {
		whole.addLine(Line{Item: Monthly}, Fraction(*p.Monthly), whole.wholeTime())
	} else {
		for i := range contract.Services {
			whole.priceService(&contract.Services[i])
		}
	}
	return p.total(p.withDiscountAndTax(whole.lines))
}

// withDiscountAndTax appends to some charges the lines for the contract's discount and tax, if it has those.
func (p Pricing) withDiscountAndTax(lines []Line) []Line {
	if p.Discount > 0 {
		lines = append(lines, DiscountLine(p.recurring(lines), p.Discount))
	}
	if p.Tax > 0 {
		lines = append(lines, TaxLine(p.total(lines), p.Tax))
	}
	return lines
}

func (p Pricing) total(lines []Line) Money {
	sum := Zero(p.Currency)
	for _, line := range lines {
		sum = sum.Plus(line.Amount)
	}
	return sum
}
