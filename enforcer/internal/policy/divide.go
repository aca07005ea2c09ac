package policy

import (
	"math"

	"example.com/esla/model/quantity"
)

// Service is a service as the manager sees it: one set of terms, and a part on
// each dispatcher that carries it.
type Service struct {
	Terms
	Parts []Part
}

// Part is what a service wants on one dispatcher, which is named by its index.
type Part struct {
	Dispatcher int
	Want       quantity.Bandwidth
}

// Division is the farm divided among its dispatchers.
type Division struct {
	// Budgets has the bandwidth of each dispatcher.
	Budgets []quantity.Bandwidth
	// Terms has, for each part of each service, its piece of the service's terms.
	Terms [][]Terms
}

// Divide applies Share to the whole farm, within each dispatcher's limit, and
// gives each dispatcher the sum of what its services get. What nobody wants is
// spread evenly, so that new demand on a quiet farm need not wait for a manager.
func Divide(farm quantity.Bandwidth, limits []quantity.Bandwidth, services []Service) Division {
	feasible := withinLimits(limits, services)
	claims := make([]Claim, len(services))
	for i, service := range services {
		claims[i].Terms = service.Terms
		for _, want := range feasible[i] {
			claims[i].Want += want
		}
	}
	division := Division{Budgets: make([]quantity.Bandwidth, len(limits)), Terms: make([][]Terms, len(services))}
	for i, award := range Share(farm, claims) {
		service := services[i]
		awards, _ := evenly(award, feasible[i])
		guarantees := spread(service.Guarantee, awards)
		maximums := spread(service.Maximum, awards)
		if award < min(claims[i].Want, service.Maximum) {
			// Its dispatchers would each treat their part as a whole service, and
			// give it more than its even share of what is spare.
			maximums = spread(max(award, service.Guarantee), awards)
		}
		even := service.Split(len(service.Parts)).Guarantee
		for p, part := range service.Parts {
			// Past both of these, a guarantee might not fit beside the others there.
			guarantees[p] = min(guarantees[p], max(awards[p], even))
			division.Budgets[part.Dispatcher] += awards[p]
			division.Terms[i] = append(division.Terms[i], Terms{guarantees[p], maximums[p], service.Priority})
		}
		farm -= award
	}
	fill(farm, division.Budgets, indexes(len(limits)), func(d int) quantity.Bandwidth { return limits[d] })
	return division
}

// withinLimits cuts each part's want to what its dispatcher could give it if the
// farm had no limit. Even splits of the guarantees come first, since those are
// what the validator has found to fit; then the rest of each guarantee, wherever
// its demand is; then what is spare.
func withinLimits(limits []quantity.Bandwidth, services []Service) [][]quantity.Bandwidth {
	wants := make([][]quantity.Bandwidth, len(services))
	floors := make([][]Claim, len(limits))
	claims := make([][]Claim, len(limits))
	places := make([][]*quantity.Bandwidth, len(limits))
	for i, service := range services {
		for _, part := range service.Parts {
			wants[i] = append(wants[i], min(part.Want, limits[part.Dispatcher]))
		}
		even := service.Split(len(service.Parts)).Guarantee
		guarantees := spread(service.Guarantee, wants[i])
		maximums := spread(service.Maximum, wants[i])
		for p, part := range service.Parts {
			d := part.Dispatcher
			floors[d] = append(floors[d], Claim{Terms{even, guarantees[p], service.Priority}, wants[i][p]})
			claims[d] = append(claims[d], Claim{Terms{0, maximums[p], service.Priority}, wants[i][p]})
			places[d] = append(places[d], &wants[i][p])
		}
	}
	for d, limit := range limits {
		for n, floor := range Share(limit, floors[d]) {
			claims[d][n].Guarantee = floor
		}
		for n, award := range Share(limit, claims[d]) {
			*places[d][n] = award
		}
	}
	return wants
}

// spread divides all of total among wants, with the surplus in equal parts.
func spread(total quantity.Bandwidth, wants []quantity.Bandwidth) []quantity.Bandwidth {
	parts, surplus := evenly(total, wants)
	for i := range parts {
		parts[i] += surplus / quantity.Bandwidth(len(parts))
	}
	return parts
}

// Split gives the piece of the terms that each of several dispatchers has until
// the manager says otherwise.
func (t Terms) Split(ways int) Terms {
	return Terms{t.Guarantee / quantity.Bandwidth(ways), t.Maximum / quantity.Bandwidth(ways), t.Priority}
}

// Calls divides a service's maximum throughput among its dispatchers, as their requests a
// second do. It gives each one's fraction of that maximum, and of all the requests.
func Calls(calls []float64, most float64) (caps, loads []float64) {
	const whole = 1_000_000
	wants := make([]quantity.Bandwidth, len(calls))
	total := 0.0
	for i, rate := range calls {
		total += rate
		if most > 0 {
			wants[i] = quantity.Bandwidth(whole * min((rate+math.Sqrt(rate))/most, 1)) // with room for chance
		}
	}
	for i, part := range spread(whole, wants) {
		caps = append(caps, float64(part)/whole)
		loads = append(loads, (calls[i]+1e-9)/(total+1e-9*float64(len(calls))))
	}
	return caps, loads
}
