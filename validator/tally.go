package validator

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator/internal/timeline"
)

// tally collects the guarantees that count against one limit, and finds the peak of their sum.
type tally struct {
	resource Resource
	// resolution is the number of parts into which each unit is cut while adding up, so that a contract that is split
	// three ways adds up to the whole again.
	resolution int64
	// demands[i] is what owners[i] needs, in parts of a unit.
	demands []timeline.Demand
	owners  []owner
}

// owner is the service that a demand comes from.
type owner struct {
	contract *model.Contract
	service  *model.Service
	// The service's guarantees are multiplied by numerator/denominator: its share of a dispatcher, the weight of its
	// requests, or the number of its backups.
	numerator, denominator int64
}

func newTally(resource Resource) *tally { return &tally{resource: resource, resolution: 1} }

// add counts a service's guarantees, multiplied by numerator/denominator. It skips a service if a fault leaves its
// term or its schedule unknown.
func (t *tally) add(contract *model.Contract, service *model.Service, numerator, denominator int64) {
	t.addOn(service.Schedule, contract, service, numerator, denominator)
}

// addOn is like add, but uses the given schedule in place of the service's own.
func (t *tally) addOn(
	schedule calendar.Schedule, contract *model.Contract, service *model.Service, numerator, denominator int64,
) {
	if contract.TermUnknown || service.ScheduleUnknown {
		return
	}
	demand := timeline.Demand{Schedule: schedule, Amounts: make([]int64, len(service.Levels))}
	for i := range service.Levels {
		promised := t.resource.Promised(&service.Levels[i]).Value
		demand.Amounts[i] = mulDiv(promised, numerator*t.resolution, denominator)
	}
	if demand.MaxAmount() <= 0 {
		return
	}
	demand.From, demand.Until = contract.Term.Span()
	t.demands = append(t.demands, demand)
	t.owners = append(t.owners, owner{
		contract:    contract,
		service:     service,
		numerator:   numerator,
		denominator: denominator,
	})
}

// mulDiv returns amount × numerator / denominator, or math.MaxInt64 if that overflows.
func mulDiv(amount, numerator, denominator int64) int64 {
	high, low := bits.Mul64(uint64(amount), uint64(numerator))
	if high >= uint64(denominator) {
		return math.MaxInt64
	}
	quotient, _ := bits.Div64(high, low, uint64(denominator))
	return int64(min(quotient, math.MaxInt64))
}

// toUnits converts parts of a unit to whole units. It rounds up, so that a peak above its limit never shows as equal
// to the limit.
func (t *tally) toUnits(amount int64) int64 { return (amount + t.resolution - 1) / t.resolution }

// addsUp reports whether the amounts are small enough to add up without overflow.
func (t *tally) addsUp() bool {
	_, ok := timeline.Ceiling(t.demands)
	return ok
}

// measure returns the peak from an instant on, the first instant that has it, and the levels that make it up. It
// requires that addsUp is true.
func (t *tally) measure(from time.Time) (peak int64, at time.Time, levels []LevelShare) {
	peak, at = timeline.Peak(t.demands, from)
	levels = make([]LevelShare, 0, len(t.owners))
	for i, owner := range t.owners {
		index, amount := t.demands[i].Need(at)
		if amount <= 0 {
			continue
		}
		level := &owner.service.Levels[index]
		levels = append(levels, LevelShare{
			Contract: owner.contract.Name.Value,
			Service:  owner.service.Name.Value,
			Level:    level.Name.Value,
			Trigger:  owner.service.Schedule[index].Trigger,
			At:       t.resource.Promised(level).At,
			Amount:   t.toUnits(amount),
			Renewed:  owner.contract.FirstTerm().Ended(at),
		})
	}
	slices.SortFunc(levels, func(a, b LevelShare) int {
		if a.Amount != b.Amount {
			return cmp.Compare(b.Amount, a.Amount)
		}
		return a.At.Compare(b.At)
	})
	return t.toUnits(peak), at, levels
}
