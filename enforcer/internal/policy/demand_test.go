package policy

import (
	"testing"
	"time"

	"example.com/esla/model/quantity"
)

func TestDemandLastsAsLongAsTheBacklog(t *testing.T) {
	var d Demand
	next := func(load BandwidthPressure) quantity.Bandwidth {
		d = d.Next(Usage{Period: 20 * time.Millisecond, Load: load}, 1000)
		return d.Want()
	}
	if got := next(BandwidthPressure{Waiting: 1, Backlog: time.Second, Rate: 500}); got != quantity.Unlimited {
		t.Errorf("throttled at half the limit, the service wants %v", got)
	}
	if got := next(BandwidthPressure{Backlog: time.Second, Rate: 500}); got != quantity.Unlimited {
		t.Errorf("between two responses, the service wants %v", got)
	}
	if got := next(BandwidthPressure{}); got != 0 {
		t.Errorf("once idle, the service wants %v", got)
	}
}
