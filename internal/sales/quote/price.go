package quote

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// The decimal places to which a Line shows its figures. Amounts are computed from the exact figures.
const (
	ratePlaces  = 9
	hourPlaces  = 4
	monthPlaces = 6
)

// pricer makes the recurring lines for a time in which the price does not rise.
type pricer struct {
	Pricing
	// year is the year of the contract, or 0 if the price never rises. rise multiplies each stated price.
	year int
	rise *big.Rat
	// months is the time to charge for, split by billing month.
	months []monthPart

	lines, whenUsed []Line
}

func (p *pricer) addInterval(interval Interval) {
	p.months = slices.AppendSeq(p.months, interval.byMonth(p.Cycle))
}

// wholeTime returns all of the time to charge for.
func (p *pricer) wholeTime() *billedTime {
	var whole billedTime
	for _, month := range p.months {
		whole.add(month.Until.Sub(month.From), month)
	}
	return &whole
}

// billedTime is the time for which something is charged, both as a duration and in billing months.
type billedTime struct {
	duration time.Duration
	months   big.Rat
}

// add adds a duration that falls within one month. It counts as a fraction of that month's own length.
func (b *billedTime) add(duration time.Duration, month monthPart) {
	b.duration += duration
	b.months.Add(&b.months, big.NewRat(int64(duration), int64(month.monthLength)))
}

// addLine prices a line at a stated rate, after its rise, for the billed time.
func (p *pricer) addLine(line Line, stated *big.Rat, billed *billedTime) {
	rate := product(stated, p.rise)
	line.Year = p.year
	line.Duration = billed.duration
	line.Rate = decimal.NewFromBigRat(rate, ratePlaces)
	if p.isMonthly() {
		line.exactMonths = &billed.months
		line.exactAmount = product(rate, &billed.months)
	} else {
		line.exactMonths = new(big.Rat)
		line.exactAmount = product(rate, big.NewRat(int64(billed.duration), int64(time.Hour)))
	}
	p.lines = append(p.lines, line.rounded(decimalPlaces(p.Currency)))
}

// isMonthly reports whether a recurring price is for a month, and not for an hour.
func (p Pricing) isMonthly() bool { return p.Card == nil || p.Card.Monthly }

// priceService adds the lines for a service's recurring fee and for each resource that has a price.
func (p *pricer) priceService(service *model.Service) {
	if p.Card.ServiceFee > 0 {
		p.addLine(Line{Service: service.Name.Value, Item: Service}, Fraction(p.Card.ServiceFee), p.wholeTime())
	}
	for _, t := range p.tariffs(service) {
		if t.price > 0 && t.unit > 0 {
			p.priceResource(service, t)
		}
	}
}

// tariff is how one resource of one service is priced.
type tariff struct {
	resource validator.Resource
	// price buys one unit of the resource for an hour or a month.
	price quantity.Ratio
	unit  int64
	// multiplier is how many times a promised amount counts: the weight of a request, or the number of
	// backups kept. If it is not 1, multiplierText follows the quantity on the line.
	multiplier     *big.Rat
	multiplierText string
}

// tariffs returns a service's tariff for each resource, in the order of the quote's lines.
func (p *pricer) tariffs(service *model.Service) []tariff {
	copies := int64(max(service.Depth, 1))
	return []tariff{
		{
			resource:   validator.Bandwidth,
			price:      p.Card.Bandwidth.Price,
			unit:       int64(p.Card.Bandwidth.Per.Value),
			multiplier: big.NewRat(1, 1),
		},
		{
			resource:       validator.Throughput,
			price:          p.Card.Throughput.Price,
			unit:           int64(p.Card.Throughput.Per.Value),
			multiplier:     big.NewRat(int64(service.Weight), int64(model.StandardWeight)),
			multiplierText: " × " + (service.Weight / 100).String(),
		},
		{
			resource:       validator.Storage,
			price:          p.Card.Storage.Price,
			unit:           int64(p.Card.Storage.Per.Value),
			multiplier:     big.NewRat(copies, 1),
			multiplierText: fmt.Sprintf(" × %d", copies),
		},
	}
}

// rate returns the price of an amount of the resource for an hour or a month.
func (t tariff) rate(amount int64) *big.Rat {
	return product(Fraction(t.price), big.NewRat(amount, t.unit), t.multiplier)
}

// allocation is an amount of a resource that is set aside for a level. Each allocation becomes one line.
type allocation struct {
	level int
	// reserve is true if the level is not in force, and amount is what it would need beyond the level that is.
	reserve bool
	amount  int64
}

// compare orders allocations by level, then with the largest amount first, and then with a reserve last.
func (a allocation) compare(other allocation) int {
	order := cmp.Or(cmp.Compare(a.level, other.level), cmp.Compare(other.amount, a.amount))
	switch {
	case order != 0 || a.reserve == other.reserve:
		return order
	case a.reserve:
		return 1
	}
	return -1
}

// priceResource adds a line for each allocation of one resource to a service. It also lists in whenUsed
// the rate of each level that only an operator or a constraint puts in force.
func (p *pricer) priceResource(service *model.Service, t tariff) {
	amounts := make([]int64, len(service.Levels))
	for i := range service.Levels {
		amounts[i] = t.resource.Promised(&service.Levels[i]).Value
	}
	billed := p.allocations(service.Schedule, amounts, t.resource)
	for _, a := range slices.SortedFunc(maps.Keys(billed), allocation.compare) {
		if a.reserve && p.Card.Reserve <= 0 {
			continue
		}
		rate := t.rate(a.amount)
		if a.reserve {
			rate = product(rate, Fraction(p.Card.Reserve))
		}
		p.addLine(p.unpricedLine(service, t, a), rate, billed[a])
	}
	if t.resource == validator.Storage {
		return // Storage is charged in full, whichever level is in force.
	}
	for level, timing := range service.Schedule {
		unscheduled := timing.Trigger == calendar.OnCall || timing.Trigger == calendar.ByConstraint
		if unscheduled && amounts[level] > 0 {
			line := p.unpricedLine(service, t, allocation{level: level, amount: amounts[level]})
			line.Rate = decimal.NewFromBigRat(product(t.rate(amounts[level]), p.rise), ratePlaces)
			p.whenUsed = append(p.whenUsed, line)
		}
	}
}

// unpricedLine returns a line that describes an allocation, and has no rate, time or amount yet.
func (p *pricer) unpricedLine(service *model.Service, t tariff, a allocation) Line {
	line := Line{
		Service:  service.Name.Value,
		Level:    service.Levels[a.level].Name.Value,
		Item:     Item(t.resource),
		Reserve:  a.reserve,
		Quantity: t.resource.Format(a.amount, p.InBits),
	}
	if t.multiplier.Cmp(big.NewRat(1, 1)) != 0 {
		line.Quantity += t.multiplierText
	}
	return line
}

// allocations follows a schedule through the period, and returns the time for which each allocation lasts.
// amounts holds what each level promises of the resource. At any instant, the allocations add up to what
// the validator counts against the farm.
func (p *pricer) allocations(
	schedule calendar.Schedule, amounts []int64, resource validator.Resource,
) map[allocation]*billedTime {
	if resource == validator.Storage {
		schedule = schedule.AtAllHours()
	}
	billed := map[allocation]*billedTime{}
	for _, month := range p.months {
		for a, duration := range allocationsInMonth(schedule, amounts, resource, month) {
			if a.amount <= 0 {
				continue
			}
			if billed[a] == nil {
				billed[a] = &billedTime{}
			}
			billed[a].add(duration, month)
		}
	}
	return billed
}

// allocationsInMonth returns how long each allocation lasts within one month.
func allocationsInMonth(
	schedule calendar.Schedule, amounts []int64, resource validator.Resource, month monthPart,
) map[allocation]time.Duration {
	durations := map[allocation]time.Duration{}
	for from, until := range schedule.Stretches(month.From, month.Until) {
		inForce := schedule.InForce(calendar.At(from), month.Switched)
		largest := schedule.Neediest(calendar.At(from), amounts)
		if resource == validator.Storage {
			inForce = largest
		}
		var amountInForce int64
		if inForce != calendar.NoLevel {
			amountInForce = amounts[inForce]
			durations[allocation{level: inForce, amount: amountInForce}] += until.Sub(from)
		}
		if largest != inForce && largest != calendar.NoLevel {
			reserve := allocation{level: largest, reserve: true, amount: amounts[largest] - amountInForce}
			durations[reserve] += until.Sub(from)
		}
	}
	return durations
}
