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

// tally adds up what services need of one resource in one scope.
type tally struct {
	resource Resource
	// grain is the parts into which each unit is cut while adding up, so that a
	// contract split three ways adds up to the whole again.
	grain   int64
	demands []timeline.Demand
	owners  []owner
}

type owner struct {
	contract *model.Contract
	service  *model.Service
	// numerator over denominator of the service's promises count.
	numerator, denominator int64
}

func newTally(resource Resource) *tally { return &tally{resource: resource, grain: 1} }

// add counts numerator/denominator of what a service is promised, unless a fault
// leaves open when.
func (t *tally) add(contract *model.Contract, service *model.Service, numerator, denominator int64) {
	t.addOn(service.Schedule, contract, service, numerator, denominator)
}

// addOn is add with another schedule than the service's own.
func (t *tally) addOn(schedule calendar.Schedule, contract *model.Contract, service *model.Service, numerator, denominator int64) {
	if contract.TermUnknown || service.ScheduleUnknown {
		return
	}
	demand := timeline.Demand{Schedule: schedule, Amounts: make([]int64, len(service.Levels))}
	for i := range service.Levels {
		demand.Amounts[i] = scale(t.resource.Promised(&service.Levels[i]).Value, numerator*t.grain, denominator)
	}
	if demand.Most() > 0 {
		demand.From, demand.Until = contract.Term.Span()
		t.demands = append(t.demands, demand)
		t.owners = append(t.owners, owner{contract, service, numerator, denominator})
	}
}

// scale gives amount × numerator / denominator, or the largest int64 if that is less.
func scale(amount, numerator, denominator int64) int64 {
	high, low := bits.Mul64(uint64(amount), uint64(numerator))
	if high >= uint64(denominator) {
		return math.MaxInt64
	}
	quotient, _ := bits.Div64(high, low, uint64(denominator))
	return int64(min(quotient, math.MaxInt64))
}

// whole rounds up, so that a peak over its limit never shows as equal to it.
func (t *tally) whole(amount int64) int64 { return (amount + t.grain - 1) / t.grain }

// addsUp is false if the amounts are too large to add up.
func (t *tally) addsUp() bool {
	_, ok := timeline.Ceiling(t.demands)
	return ok
}

// measure finds the peak of a tally that addsUp, and the levels that make it.
func (t *tally) measure(from time.Time) (peak int64, at time.Time, levels []LevelShare) {
	peak, at = timeline.Peak(t.demands, from)
	levels = make([]LevelShare, 0, len(t.owners))
	for i, owner := range t.owners {
		if index, amount := t.demands[i].Need(at); amount > 0 {
			level := &owner.service.Levels[index]
			levels = append(levels, LevelShare{
				Contract: owner.contract.Name.Value, Service: owner.service.Name.Value, Level: level.Name.Value,
				Trigger: owner.service.Schedule[index].Trigger, At: t.resource.Promised(level).At, Amount: t.whole(amount),
			})
		}
	}
	slices.SortFunc(levels, func(a, b LevelShare) int {
		if a.Amount != b.Amount {
			return cmp.Compare(b.Amount, a.Amount)
		}
		return a.At.Compare(b.At)
	})
	return t.whole(peak), at, levels
}
