package publish

import (
	"slices"
	"time"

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
}

func (o *Outcome) fits(from time.Time) (fits []Fit) {
	for _, limit := range validator.Limits(o.Site) {
		if !slices.ContainsFunc(o.Over, func(c validator.Capacity) bool { return c.Subject() == limit.Subject() }) {
			continue
		}
		for i := range o.Contract.Services {
			service := &o.Contract.Services[i]
			for level := range service.Levels {
				asked := limit.Resource.Promised(&service.Levels[level])
				if asked.Value == 0 {
					continue
				}
				if room, counts := limit.Fit(from, service, level); counts && room.Most < asked.Value {
					fits = tighten(fits, Fit{service.Name.Value, service.Levels[level].Name.Value, asked.At, limit.Capacity, asked.Value, room.Most})
				}
			}
		}
	}
	return fits
}

func tighten(fits []Fit, fit Fit) []Fit {
	// A weight leaves a throughput with more digits than anyone would type.
	if step := int64(quantity.RequestPerSecond / 100); fit.Limit.Resource == validator.Throughput && fit.Most > 100*step {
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
	if f.Most < 0 {
		return f.Limit.Holder() + " is full at these hours even without this: lower the other levels too"
	}
	return "at most " + f.Limit.Format(f.Most) + " fits in " + f.Limit.Holder() + ": take off " + f.Limit.Format(f.Asked-f.Most)
}
