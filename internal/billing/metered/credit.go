package metered

import (
	"math/big"

	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// CreditShare returns the share of the month's price that some downtime earns, after the promise's cap.
func CreditShare(terms *clause.Uptime, d Downtime) *big.Rat {
	share := new(big.Rat)
	switch {
	case len(terms.Tiers) > 0:
		share = fraction(deepestTier(terms.Tiers, d.Uptime()).Credit)
	case terms.Steps != nil:
		share = times(stepsIn(terms, d), fraction(terms.Steps.Credit))
	case terms.ProRata > 0:
		share = times(beyond(fraction(terms.Target), d.Uptime()), fraction(terms.ProRata))
	}
	return least(share, fraction(terms.Cap))
}

// deepestTier returns the tier with the lowest threshold that an uptime is below. If there is none, its Credit is 0.
func deepestTier(tiers []clause.Tier, uptime *big.Rat) clause.Tier {
	deepest := clause.Tier{Below: quantity.One}
	for _, tier := range tiers {
		if uptime.Cmp(fraction(tier.Below)) < 0 && tier.Below <= deepest.Below {
			deepest = tier
		}
	}
	return deepest
}

// stepsIn returns the number of steps, whole or begun, in the downtime beyond what earns no credit.
func stepsIn(terms *clause.Uptime, d Downtime) *big.Rat {
	free := Allowed(terms, d)
	if terms.Steps.After != nil {
		free = integer(int64(*terms.Steps.After))
	}
	return ceiling(over(beyond(d.Down, free), integer(int64(terms.Steps.Length))))
}

// Allowed returns the seconds of downtime that a promise allows in a month.
func Allowed(terms *clause.Uptime, d Downtime) *big.Rat {
	return times(fraction(quantity.One-terms.Target), integer(d.Month))
}
