package publish

import (
	"fmt"
	"slices"

	"example.com/esla/model/quantity"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// Fit is a level that promises more than there is room for.
type Fit struct {
	Service, Level string
	At             schema.Position
	// Limit is the tightest of those that it exceeds.
	Limit validator.Capacity
	// Most would fit with everything else as it is. It is negative if even nothing would not.
	Asked, Most int64
	// Together is what the whole contract has at the limit's peak.
	Together int64
}

func (o *Outcome) fits() (fits []Fit) {
	for _, limit := range validator.Limits(o.Site) {
		over := slices.IndexFunc(o.Over, func(c validator.Capacity) bool { return c.Subject() == limit.Subject() })
		if over < 0 {
			continue
		}
		for i := range o.Contract.Services {
			service := &o.Contract.Services[i]
			for level := range service.Levels {
				asked := limit.Resource.Promised(&service.Levels[level])
				if asked.Value == 0 {
					continue
				}
				if room, counts := limit.Fit(o.from, service, level); counts && room.Most < asked.Value {
					fits = tighten(fits, Fit{service.Name.Value, service.Levels[level].Name.Value, asked.At, o.Over[over], asked.Value, room.Most, o.share(o.Over[over])})
				}
			}
		}
	}
	return fits
}

// share gives what the contract adds to a peak.
func (o *Outcome) share(peak validator.Capacity) (amount int64) {
	for _, level := range peak.Levels {
		if level.At.File == o.Contract.File {
			amount += level.Amount
		}
	}
	return amount
}

func tighten(fits []Fit, fit Fit) []Fit {
	// A weight or a backup's depth leaves more digits than anyone would type.
	steps := map[validator.Resource]int64{validator.Throughput: int64(quantity.RequestPerSecond / 100), validator.Storage: 1e6}
	if step := steps[fit.Limit.Resource]; step > 0 && fit.Most > 100*step {
		fit.Most -= fit.Most % step
	}
	i := slices.IndexFunc(fits, func(f Fit) bool { return f.At == fit.At })
	if i < 0 {
		return append(fits, fit)
	}
	if fit.Most < fits[i].Most {
		fits[i] = fit
	}
	return fits
}

// Advice says what the level could be.
func (f Fit) Advice() string {
	c := f.Limit
	switch excess := c.Peak - c.Limit; {
	case f.Most < 0 && f.Together < excess:
		return c.Holder() + " is oversold even without this contract"
	case f.Most < 0:
		return fmt.Sprintf("together, the contract's services ask %s for %s, and %s fits: take off %s between them",
			c.Holder(), c.Format(f.Together), c.Format(f.Together-excess), c.Format(excess))
	}
	return "at most " + f.Limit.Format(f.Most) + " fits in " + f.Limit.Holder() + ": take off " + f.Limit.Format(f.Asked-f.Most)
}
