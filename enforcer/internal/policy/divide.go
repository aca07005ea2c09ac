package policy

import (
	"math"

	"example.com/esla/model/quantity"
)

// Service is a service as the manager sees it when it divides bandwidth: one set of terms, and a demand on each
// dispatcher that carries the service.
type Service struct {
	Terms
	Parts []Part
}

// Part is the bandwidth that a service wants on one dispatcher.
type Part struct {
	// Dispatcher is an index into the dispatchers' limits.
	Dispatcher int
	Want       quantity.Bandwidth
}

// Division is the farm's bandwidth, divided among its dispatchers.
type Division struct {
	// Budgets holds the bandwidth of each dispatcher.
	Budgets []quantity.Bandwidth
	// Terms[i][p] is the piece of service i's terms that the dispatcher of its part p enforces.
	Terms [][]Terms
}

// DivideBandwidth shares the farm's bandwidth among all services by guarantee and priority, within each dispatcher's
// limit. Each dispatcher's budget is the sum of what its services get. Bandwidth that no service wants is spread evenly
// over the dispatchers, so that new demand on a quiet farm need not wait for the manager.
func DivideBandwidth(farm quantity.Bandwidth, limits []quantity.Bandwidth, services []Service) Division {
	wants := wantsWithinLimits(limits, services)
	claims := make([]Claim, len(services))
	for i, service := range services {
		claims[i].Terms = service.Terms
		for _, want := range wants[i] {
			claims[i].Want += want
		}
	}
	division := Division{Budgets: make([]quantity.Bandwidth, len(limits)), Terms: make([][]Terms, len(services))}
	unused := farm
	for i, award := range Share(farm, claims) {
		service := services[i]
		awards, _ := shareEvenly(award, wants[i])
		guarantees := spread(service.Guarantee, awards)
		maximums := spread(service.Maximum, awards)
		if award < min(claims[i].Want, service.Maximum) {
			// The service is throttled, so hold it to its award. Otherwise each dispatcher would treat its part as a
			// whole service, and together they would give it more than its even share of the spare bandwidth.
			maximums = spread(max(award, service.Guarantee), awards)
		}
		evenGuarantee := service.Split(len(service.Parts)).Guarantee
		for p, part := range service.Parts {
			// A guarantee above both the award and the even split might not fit beside the dispatcher's others.
			guarantee := min(guarantees[p], max(awards[p], evenGuarantee))
			terms := Terms{Guarantee: guarantee, Maximum: maximums[p], Priority: service.Priority}
			division.Terms[i] = append(division.Terms[i], terms)
			division.Budgets[part.Dispatcher] += awards[p]
		}
		unused -= award
	}
	fill(unused, division.Budgets, indexes(len(limits)), func(d int) quantity.Bandwidth { return limits[d] })
	return division
}

// wantsWithinLimits returns the want of each part of each service, cut to what its dispatcher could give it if the farm
// had no limit. On a dispatcher, the even splits of the guarantees come first, since the validator has checked that
// those fit. Next comes the rest of each guarantee, wherever its demand is, and last the spare bandwidth.
func wantsWithinLimits(limits []quantity.Bandwidth, services []Service) [][]quantity.Bandwidth {
	wants := make([][]quantity.Bandwidth, len(services))
	// These three have, for each dispatcher, an entry for each part on it.
	guaranteeClaims := make([][]Claim, len(limits))
	fullClaims := make([][]Claim, len(limits))
	results := make([][]*quantity.Bandwidth, len(limits))
	for i, service := range services {
		for _, part := range service.Parts {
			wants[i] = append(wants[i], min(part.Want, limits[part.Dispatcher]))
		}
		evenGuarantee := service.Split(len(service.Parts)).Guarantee
		guarantees := spread(service.Guarantee, wants[i])
		maximums := spread(service.Maximum, wants[i])
		for p, part := range service.Parts {
			d := part.Dispatcher
			upToGuarantee := Terms{Guarantee: evenGuarantee, Maximum: guarantees[p], Priority: service.Priority}
			upToMaximum := Terms{Maximum: maximums[p], Priority: service.Priority}
			guaranteeClaims[d] = append(guaranteeClaims[d], Claim{Terms: upToGuarantee, Want: wants[i][p]})
			fullClaims[d] = append(fullClaims[d], Claim{Terms: upToMaximum, Want: wants[i][p]})
			results[d] = append(results[d], &wants[i][p])
		}
	}
	for d, limit := range limits {
		for n, guarantee := range Share(limit, guaranteeClaims[d]) {
			fullClaims[d][n].Guarantee = guarantee
		}
		for n, award := range Share(limit, fullClaims[d]) {
			*results[d][n] = award
		}
	}
	return wants
}

// spread divides all of total among wants. Any surplus over the wants is added in equal parts.
func spread(total quantity.Bandwidth, wants []quantity.Bandwidth) []quantity.Bandwidth {
	parts, surplus := shareEvenly(total, wants)
	for i := range parts {
		parts[i] += surplus / quantity.Bandwidth(len(parts))
	}
	return parts
}

// Split returns an even piece of the terms for each of a service's dispatchers. A dispatcher enforces that piece until
// the manager sends it another.
func (t Terms) Split(dispatchers int) Terms {
	n := quantity.Bandwidth(dispatchers)
	return Terms{Guarantee: t.Guarantee / n, Maximum: t.Maximum / n, Priority: t.Priority}
}

// DivideThroughput divides a service's maximum throughput among its dispatchers, according to their request rates. The
// rates and the maximum are per second. It returns each dispatcher's fraction of the maximum, and its fraction of all
// requests.
func DivideThroughput(rates []float64, maximum float64) (ofMaximum, ofRequests []float64) {
	const (
		whole   = 1_000_000 // spread takes integers, so fractions are in millionths
		epsilon = 1e-9      // makes the fractions even when there are no requests
	)
	wants := make([]quantity.Bandwidth, len(rates))
	total := 0.0
	for i, rate := range rates {
		total += rate
		if maximum > 0 {
			withMargin := rate + math.Sqrt(rate) // for random variation
			wants[i] = quantity.Bandwidth(whole * min(withMargin/maximum, 1))
		}
	}
	for i, part := range spread(whole, wants) {
		ofMaximum = append(ofMaximum, float64(part)/whole)
		ofRequests = append(ofRequests, (rates[i]+epsilon)/(total+epsilon*float64(len(rates))))
	}
	return ofMaximum, ofRequests
}
