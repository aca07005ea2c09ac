package view

import (
	"testing"

	"example.com/esla/model/quantity"
)

// The guarantees take 30 of 100. The small dispatcher has room for 5 of the other 70, so the large one gets 65.
func TestBandwidthThatOneDispatcherCannotCarryGoesToAnother(t *testing.T) {
	guaranteed := func(bandwidth quantity.Bandwidth) []*Carried {
		return []*Carried{{Part: Rates{GuaranteedBandwidth: bandwidth}}}
	}
	large := &Dispatcher{Bandwidth: 100, Services: guaranteed(20)}
	small := &Dispatcher{Bandwidth: 15, Services: guaranteed(10)}
	idle := &Dispatcher{Bandwidth: 100}
	divideBandwidth([]*Dispatcher{large, small, idle}, 100)
	if large.Share != 85 || small.Share != 15 || idle.Share != 0 {
		t.Errorf("the shares are %d, %d and %d, want 85, 15 and 0", large.Share, small.Share, idle.Share)
	}
}

func TestAPartOfAPositiveMaximumIsNeverZero(t *testing.T) {
	for whole, want := range map[quantity.Bandwidth]quantity.Bandwidth{0: 0, 1: 1, 10: 3} {
		if got := *equalPart(&whole, 3); got != want {
			t.Errorf("a third of %d is %d, want %d", whole, got, want)
		}
	}
}
