package policy

import (
	"testing"
	"time"

	"example.com/esla/model/quantity"
)

func TestDemandLastsAsLongAsTheBacklog(t *testing.T) {
	var d Demand
	next := func(load Load) quantity.Bandwidth {
		d = d.Next(Usage{Period: 20 * time.Millisecond, Load: load}, 1000)
		return d.Want()
	}
	if want := next(Load{Waiting: 1, Backlog: time.Second, Rate: 500}); want != quantity.Unlimited {
		t.Errorf("held back at half the limit, it wants %v", want)
	}
	if want := next(Load{Backlog: time.Second, Rate: 500}); want != quantity.Unlimited {
		t.Errorf("between two replies, it wants %v", want)
	}
	if want := next(Load{}); want != 0 {
		t.Errorf("once it is idle, it wants %v", want)
	}
}
