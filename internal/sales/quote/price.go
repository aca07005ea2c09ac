package quote

import (
	"cmp"
	"fmt"
	"iter"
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

// pricer writes the lines of a quote.
type pricer struct {
	*Quote
	card      *model.RateCard
	inBits    bool
	stretches []Stretch
}

// months yields the parts of the stretches within each month, with the level that is switched to.
func (p *pricer) months() iter.Seq2[int, month] {
	return func(yield func(int, month) bool) {
		for _, stretch := range p.stretches {
			for m := range stretch.months(p.Period.Zone) {
				if !yield(stretch.Switched, m) {
					return
				}
			}
		}
	}
}

// usage is a time for which something is charged.
type usage struct {
	time   time.Duration
	months big.Rat
}

func (u *usage) add(length time.Duration, within month) {
	u.time += length
	u.months.Add(&u.months, big.NewRat(int64(length), int64(within.length)))
}

// charge adds a line for a rate over some time or, with none, once.
func (p *pricer) charge(line Line, rate *big.Rat, used *usage) {
	amount := rate
	if used != nil {
		hours := big.NewRat(int64(used.time), int64(time.Hour))
		line.Hours = decimal.NewFromBigRat(hours, 4)
		amount = product(rate, hours)
		if p.card.Monthly {
			line.Months = decimal.NewFromBigRat(&used.months, 6)
			amount = product(rate, &used.months)
		}
	}
	line.Rate = decimal.NewFromBigRat(rate, 9)
	line.Amount = rounded(amount, p.Total.places)
	p.Lines = append(p.Lines, line)
	p.Total = p.Total.Plus(line.Amount)
}

// meter is how one resource of one service is priced.
type meter struct {
	resource validator.Resource
	price    quantity.Ratio
	per      int64
	// factor is how many times over a promise counts, and note says why.
	factor *big.Rat
	note   string
}

func (p *pricer) service(service *model.Service, setUp bool) {
	if setUp && p.card.SetupFee > 0 {
		p.charge(Line{Service: service.Name.Value, Item: Setup}, Fraction(p.card.SetupFee), nil)
	}
	if p.card.ServiceFee > 0 {
		var always usage
		for _, m := range p.months() {
			always.add(m.until.Sub(m.from), m)
		}
		p.charge(Line{Service: service.Name.Value, Item: Service}, Fraction(p.card.ServiceFee), &always)
	}
	copies := int64(max(service.Depth, 1))
	for _, m := range []meter{
		{validator.Bandwidth, p.card.Bandwidth.Price, int64(p.card.Bandwidth.Per.Value), big.NewRat(1, 1), ""},
		{
			validator.Throughput, p.card.Throughput.Price, int64(p.card.Throughput.Per.Value),
			big.NewRat(int64(service.Weight), int64(model.StandardWeight)), " × " + (service.Weight / 100).String(),
		},
		{validator.Storage, p.card.Storage.Price, int64(p.card.Storage.Per.Value), big.NewRat(copies, 1), fmt.Sprintf(" × %d", copies)},
	} {
		if m.price > 0 && m.per > 0 {
			p.resource(service, m)
		}
	}
}

// holding is an amount of a resource that a level has, or has held ready.
type holding struct {
	level   int
	reserve bool
	amount  int64
}

func (p *pricer) resource(service *model.Service, m meter) {
	amounts := make([]int64, len(service.Levels))
	for i := range service.Levels {
		amounts[i] = m.resource.Promised(&service.Levels[i]).Value
	}
	describe := func(h holding) (Line, *big.Rat) {
		line := Line{
			Service: service.Name.Value, Level: service.Levels[h.level].Name.Value,
			Item: Item(m.resource), Reserve: h.reserve, Quantity: m.resource.Format(h.amount, p.inBits),
		}
		if m.factor.Cmp(big.NewRat(1, 1)) != 0 {
			line.Quantity += m.note
		}
		return line, product(Fraction(m.price), big.NewRat(h.amount, m.per), m.factor)
	}
	held := p.holdings(service.Schedule, amounts, m.resource)
	for _, h := range slices.SortedFunc(maps.Keys(held), func(a, b holding) int { return cmp.Or(a.level-b.level, cmp.Compare(b.amount, a.amount)) }) {
		if line, rate := describe(h); !h.reserve {
			p.charge(line, rate, held[h])
		} else if p.card.Reserve > 0 {
			p.charge(line, product(rate, Fraction(p.card.Reserve)), held[h])
		}
	}
	for level, timing := range service.Schedule {
		if unscheduled := timing.Trigger == calendar.OnCall || timing.Trigger == calendar.ByConstraint; unscheduled &&
			amounts[level] > 0 && m.resource != validator.Storage {
			line, rate := describe(holding{level: level, amount: amounts[level]})
			line.Rate = decimal.NewFromBigRat(rate, 9)
			p.WhenUsed = append(p.WhenUsed, line)
		}
	}
}

// holdings follows a schedule through the period. Together they are what the
// validator counts against the farm.
func (p *pricer) holdings(schedule calendar.Schedule, amounts []int64, resource validator.Resource) map[holding]*usage {
	if resource == validator.Storage {
		schedule = schedule.AtAllHours()
	}
	held := map[holding]*usage{}
	for switched, m := range p.months() {
		lengths := map[holding]time.Duration{}
		for from, until := range schedule.Stretches(m.from, m.until) {
			inForce := schedule.InForce(calendar.At(from), switched)
			neediest := schedule.Neediest(calendar.At(from), amounts)
			if resource == validator.Storage {
				inForce = neediest
			}
			var amount int64
			if inForce != calendar.NoLevel {
				amount = amounts[inForce]
				lengths[holding{inForce, false, amount}] += until.Sub(from)
			}
			if neediest != inForce && neediest != calendar.NoLevel {
				lengths[holding{neediest, true, amounts[neediest] - amount}] += until.Sub(from)
			}
		}
		for h, length := range lengths {
			if h.amount > 0 {
				held[h] = cmp.Or(held[h], &usage{})
				held[h].add(length, m)
			}
		}
	}
	return held
}
