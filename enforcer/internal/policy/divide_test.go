package policy

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/model/quantity"
)

// deliver returns the bandwidth that each service gets in all, when every dispatcher shares out its own budget.
func deliver(division Division, services []Service) bandwidths {
	delivered := make(bandwidths, len(services))
	for d, budget := range division.Budgets {
		var claims []Claim
		var owners []int
		for i, service := range services {
			for p, part := range service.Parts {
				if part.Dispatcher == d {
					claims = append(claims, Claim{Terms: division.Terms[i][p], Want: part.Want})
					owners = append(owners, i)
				}
			}
		}
		for n, award := range Share(budget, claims) {
			delivered[owners[n]] += award
		}
	}
	return delivered
}

// drawServices draws services that are spread over dispatchers. whole holds the claim of each service as a whole.
func drawServices(t *rapid.T, dispatchers int) (services []Service, whole []Claim) {
	someDispatchers := rapid.SliceOfNDistinct(rapid.IntRange(0, dispatchers-1), 1, dispatchers, rapid.ID)
	whole = rapid.SliceOfN(anyClaim, 0, 8).Draw(t, "services")
	for i := range whole {
		service := Service{Terms: whole[i].Terms}
		whole[i].Want = 0
		for _, d := range someDispatchers.Draw(t, "on") {
			want := amountOrUnlimited(1e6).Draw(t, "want")
			service.Parts = append(service.Parts, Part{Dispatcher: d, Want: want})
			whole[i].Want += min(want, 1e9)
		}
		services = append(services, service)
	}
	return services, whole
}

func TestDispatchersTogetherActAsOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dispatchers := rapid.IntRange(1, 4).Draw(t, "dispatchers")
		services, whole := drawServices(t, dispatchers)
		farm := drawCapacity(t, whole)
		division := DivideBandwidth(farm, slices.Repeat(bandwidths{farm}, dispatchers), services)
		checkShare(t, farm, whole, deliver(division, services), 32)
	})
}

func TestLimitedDispatchersKeepEveryGuarantee(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limits := rapid.SliceOfN(amount(5e5), 1, 4).Draw(t, "room")
		services, whole := drawServices(t, len(limits))
		for _, service := range services {
			for _, part := range service.Parts {
				limits[part.Dispatcher] += service.Guarantee/quantity.Bandwidth(len(service.Parts)) + 1
			}
		}
		farm := drawCapacity(t, whole)
		division := DivideBandwidth(farm, limits, services)
		for d, budget := range division.Budgets {
			farm -= budget
			if budget > limits[d] || farm < 0 {
				t.Fatalf("the budgets %d exceed the limits %d or the farm", division.Budgets, limits)
			}
		}
		for i, got := range deliver(division, services) {
			var owed quantity.Bandwidth
			for _, part := range services[i].Parts {
				owed += min(part.Want, services[i].Guarantee/quantity.Bandwidth(len(services[i].Parts)))
			}
			if got < owed-32 || got > services[i].Maximum {
				t.Fatalf("%+v got %d", services[i], got)
			}
		}
	})
}

func TestAGuaranteeFollowsDemandAcrossDispatchers(t *testing.T) {
	services := []Service{
		{
			Terms: Terms{Guarantee: 60, Maximum: 80, Priority: 2},
			Parts: []Part{{Dispatcher: 0, Want: unlimited}, {Dispatcher: 1, Want: 10}},
		},
		{
			Terms: Terms{Maximum: unlimited, Priority: 1},
			Parts: []Part{{Dispatcher: 0, Want: unlimited}},
		},
	}
	division := DivideBandwidth(100, bandwidths{100, 100}, services)
	got := deliver(division, services)
	if !slices.Equal(got, bandwidths{60, 40}) || !slices.Equal(division.Budgets, bandwidths{90, 10}) {
		t.Errorf("delivered %d from the budgets %d", got, division.Budgets)
	}
}
