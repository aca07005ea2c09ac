package clause

import "example.com/esla/model/quantity"

// Uptime is a promise of uptime over each billing month, with the credit for missing it. Under every Measure, time
// that is known to be down counts as wholly failed, with or without requests.
type Uptime struct {
	// Target is the promised uptime: 1 − downtime / the month.
	Target  quantity.Ratio `json:"target"`
	Measure Measure        `json:"measure"`
	// Interval is the length of the intervals of ByErrorRate. It is whole minutes, and divides an hour.
	Interval Seconds `json:"intervalSeconds,omitzero"`
	// Under ByBadMinutes, a minute is down if it has at least MinimumRequests, and more than ErrorShare of them fail.
	MinimumRequests int64          `json:"minimumRequests,omitzero"`
	ErrorShare      quantity.Ratio `json:"errorShare,omitzero"`
	// ShortestOutage is the length of the shortest outage that counts. An outage is judged by its whole length, with
	// any part that lies in maintenance or in another month. Default: 0.
	ShortestOutage Seconds `json:"shortestOutageSeconds,omitzero"`
	// ExcludeMaintenance leaves maintenance out of both the downtime and the month. Default: it counts as up.
	ExcludeMaintenance bool `json:"excludeMaintenance,omitzero"`

	// At most one of Tiers, Steps and ProRata gives the credit, as a share of the month's price.
	Tiers []Tier `json:"tiers,omitempty"`
	Steps *Steps `json:"steps,omitempty"`
	// ProRata credits this many times the price of the downtime beyond what Target allows.
	ProRata quantity.Ratio `json:"proRata,omitzero"`
	// Cap is the largest credit, as a share of the month's price.
	Cap quantity.Ratio `json:"cap"`
	// Floor is an amount of money. A credit of this amount or less is not issued. Default: 0.
	Floor quantity.Ratio `json:"floor,omitzero"`
}

// LargestCredit returns the largest share of a month's price that the promise can credit.
func (u *Uptime) LargestCredit() quantity.Ratio {
	if u.Steps != nil || u.ProRata > 0 {
		return u.Cap
	}
	var largest quantity.Ratio
	for _, tier := range u.Tiers {
		largest = max(largest, tier.Credit)
	}
	return min(largest, u.Cap)
}

// Measure says how downtime is measured.
type Measure string

// The measures of downtime.
const (
	// ByTime counts the time for which the service was down.
	ByTime Measure = "time"
	// ByErrorRate counts each interval by the share of its requests that failed. An interval with none is up.
	ByErrorRate Measure = "error-rate"
	// ByBadMinutes counts each clock minute in which too many requests failed.
	ByBadMinutes Measure = "bad-minutes"
)

// Tier is the credit for a month whose uptime is strictly below a figure. Only the deepest such tier applies.
type Tier struct {
	Below  quantity.Ratio `json:"below"`
	Credit quantity.Ratio `json:"credit"`
}

// Steps gives Credit for each Length of downtime, or part of it, beyond the month's first After.
type Steps struct {
	// After is the downtime that earns no credit. Default: nil, for the downtime that the Target allows.
	After  *Seconds       `json:"afterSeconds,omitempty"`
	Length Seconds        `json:"lengthSeconds"`
	Credit quantity.Ratio `json:"credit"`
}
