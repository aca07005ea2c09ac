package metered

import (
	"math/big"

	"example.com/esla/model/clause"
)

// Overage returns how many units each of an allowance's bands charges for, while the month's use grows from before to
// after. A unit is the allowance's Per.
func Overage(a clause.Allowance, before, after *big.Rat) []*big.Rat {
	charged := unitsByBand(a, before)
	units := unitsByBand(a, after)
	for i := range units {
		units[i] = beyond(units[i], charged[i])
	}
	return units
}

func unitsByBand(a clause.Allowance, used *big.Rat) []*big.Rat {
	rest := unitsBeyond(used, a.Included, a.Per, a.RoundUp)
	units := make([]*big.Rat, len(a.Bands))
	for i, band := range a.Bands {
		units[i] = rest
		if band.Next > 0 {
			units[i] = least(rest, big.NewRat(band.Next, a.Per))
		}
		rest = beyond(rest, units[i])
	}
	return units
}

// unitsBeyond returns by how many units of the size per an amount exceeds what is included.
func unitsBeyond(amount *big.Rat, included, per int64, roundUp bool) *big.Rat {
	units := over(beyond(amount, integer(included)), integer(per))
	if roundUp {
		return ceiling(units)
	}
	return units
}
