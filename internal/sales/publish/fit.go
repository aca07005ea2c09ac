package publish

import (
	"fmt"
	"slices"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// Fit describes a level that promises more than the site has room for, and how much would fit.
type Fit struct {
	Service, Level string
	// At is where the contract states the amount.
	At schema.Position
	// Limit is the tightest of the limits that the level exceeds.
	Limit validator.Capacity
	// Promised is the amount that the level promises.
	Promised int64
	// Available is the largest amount that would fit if nothing else changed. It is negative if the
	// limit would be exceeded even with an amount of zero.
	Available int64
	// ContractTotal is what all the contract's services promise at the limit's peak.
	ContractTotal int64
}

// findFits returns a Fit for each amount in the contract that contributes to an exceeded limit.
func (o *Outcome) findFits() []Fit {
	var fits []Fit
	for _, limit := range validator.Limits(o.Site) {
		i := slices.IndexFunc(o.Exceeded, func(c validator.Capacity) bool { return c.Subject() == limit.Subject() })
		if i < 0 {
			continue
		}
		for s := range o.Contract.Services {
			for _, fit := range o.serviceFits(&o.Contract.Services[s], limit, o.Exceeded[i]) {
				fits = keepTightest(fits, fit)
			}
		}
	}
	return fits
}

// serviceFits returns a Fit for each of a service's levels that has too little room in one limit.
// peak is that limit's measured peak.
func (o *Outcome) serviceFits(service *model.Service, limit *validator.Limit, peak validator.Capacity) []Fit {
	var fits []Fit
	for level := range service.Levels {
		promised := limit.Resource.Promised(&service.Levels[level])
		if promised.Value == 0 {
			continue
		}
		room, counted := limit.Fit(o.from, service, level)
		if !counted || room.Most >= promised.Value {
			continue
		}
		fits = append(fits, Fit{
			Service:       service.Name.Value,
			Level:         service.Levels[level].Name.Value,
			At:            promised.At,
			Limit:         peak,
			Promised:      promised.Value,
			Available:     roundDown(room.Most, peak.Resource),
			ContractTotal: o.contractTotal(peak),
		})
	}
	return fits
}

// contractTotal returns what the contract contributes to a peak.
func (o *Outcome) contractTotal(peak validator.Capacity) int64 {
	var total int64
	for _, level := range peak.Levels {
		if level.At.File == o.Contract.File {
			total += level.Amount
		}
	}
	return total
}

// roundDown rounds an amount to a hundredth of a request per second, or to a megabyte, unless it is small.
// Dividing by a request's weight or a backup's depth leaves more digits than anyone would type.
func roundDown(amount int64, resource validator.Resource) int64 {
	var step int64
	switch resource {
	case validator.Throughput:
		step = int64(quantity.RequestPerSecond / 100)
	case validator.Storage:
		step = 1e6
	default:
		return amount
	}
	if amount <= 100*step {
		return amount
	}
	return amount - amount%step
}

// keepTightest adds a fit to a list. Of two fits for one amount in the contract, it keeps the one with less room.
func keepTightest(fits []Fit, fit Fit) []Fit {
	i := slices.IndexFunc(fits, func(f Fit) bool { return f.At == fit.At })
	if i < 0 {
		return append(fits, fit)
	}
	if fit.Available < fits[i].Available {
		fits[i] = fit
	}
	return fits
}

// Advice says how far to lower the level, or why lowering it alone is not enough.
func (f Fit) Advice() string {
	limit := f.Limit
	if f.Available >= 0 {
		return fmt.Sprintf("at most %s fits in %s: take off %s",
			limit.Format(f.Available), limit.Holder(), limit.Format(f.Promised-f.Available))
	}
	excess := limit.Peak - limit.Limit
	if f.ContractTotal < excess {
		return limit.Holder() + " is oversold even without this contract"
	}
	return fmt.Sprintf("together, the contract's services ask %s for %s, and %s fits: take off %s between them",
		limit.Holder(), limit.Format(f.ContractTotal), limit.Format(f.ContractTotal-excess), limit.Format(excess))
}
