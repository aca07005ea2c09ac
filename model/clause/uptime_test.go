package clause_test

import (
	"testing"

	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

func TestTheLargestCreditIsWithinTheCap(t *testing.T) {
	const percent = quantity.One / 100
	tiers := []clause.Tier{{Credit: 10 * percent}, {Credit: 25 * percent}}
	for want, uptime := range map[string]clause.Uptime{
		"0%":  {Cap: quantity.One},
		"25%": {Cap: quantity.One, Tiers: tiers},
		"20%": {Cap: 20 * percent, Tiers: tiers},
		"50%": {Cap: 50 * percent, ProRata: quantity.One},
	} {
		if got := uptime.LargestCredit().Percent(); got != want {
			t.Errorf("%+v credits up to %s, want %s", uptime, got, want)
		}
	}
}
