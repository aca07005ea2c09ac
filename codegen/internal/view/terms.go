package view

import (
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// Renewal is a contract's automatic renewal.
type Renewal struct {
	// FirstEnd is the last day of the first term.
	FirstEnd calendar.Date
	// For is the length of each further term, such as 1 year.
	For calendar.Period
	// Notice is how long before the end of a term notice must be given.
	Notice calendar.Period
	// NoticeGiven is the day on which a party gave notice. It is absent until then.
	NoticeGiven *calendar.Date
}

// Price holds a contract's own terms of price.
type Price struct {
	// Currency is the currency of every amount in the contract, or empty if the contract has no price.
	Currency string
	// Monthly is the negotiated price of the whole contract for a billing month. It is absent if rates price it.
	Monthly *quantity.Ratio
	// Rates is the contract's own rate card. It is absent if the price is negotiated, or is the farm's.
	Rates *RateCard
	// SetupFee is the fee for the whole contract that replaces a rate card's setup fees. It may be absent.
	SetupFee *quantity.Ratio
	// Discount is the share that is taken off the recurring price, or 0.
	Discount quantity.Ratio
	// Tax is the share that is added to all charges less credits, or 0.
	Tax quantity.Ratio
	// YearlyRise is the share by which the recurring price rises on each anniversary of the first day, or 0.
	YearlyRise quantity.Ratio
	// AsOf is a day on which the price is as stated. It is absent if that is the first day.
	AsOf *calendar.Date
}

// RateCard holds the rates that a contract was signed at.
type RateCard struct {
	// Monthly says whether the prices are for a billing month, and not for an hour.
	Monthly bool
	// SetupFee is the one-time fee for each service.
	SetupFee quantity.Ratio
	// ServiceFee is the recurring fee for each service.
	ServiceFee quantity.Ratio
	// Rates lists the resources that have a price.
	Rates []Rate
	// Reserve is the share of a price that is charged for capacity that is only held ready.
	Reserve quantity.Ratio
}

// Rate is the price of a unit of one resource.
type Rate struct {
	// Of is one of bandwidth, throughput and storage.
	Of string
	// Price is what one unit costs.
	Price quantity.Ratio
	// Per is the unit as text, such as 1 GB.
	Per string
}

// FreeClause is a term in free text.
type FreeClause struct {
	// Title is the clause's heading.
	Title string
	// Text is the clause's wording.
	Text string
}

// MonthlyUptime is a promise of uptime over each billing month.
type MonthlyUptime struct {
	// Target is the promised uptime.
	Target quantity.Ratio
	// Measure is one of time, error-rate and bad-minutes.
	Measure clause.Measure
	// Interval is the length of each interval of error-rate, or else 0.
	Interval time.Duration
	// MinimumRequests is the fewest requests that a bad minute has, or 0 for another measure.
	MinimumRequests int64
	// ErrorShare is the share of failed requests that a bad minute exceeds, or 0 for another measure.
	ErrorShare quantity.Ratio
	// ShortestOutage is the length of the shortest outage that counts, or 0.
	ShortestOutage time.Duration
	// ExcludesMaintenance says whether maintenance is left out of the month, and does not count as up.
	ExcludesMaintenance bool
	// Labels holds the PromQL label matchers, without braces, that select the service's series.
	Labels string
	// Credit says in a few words what a missed month earns. It is empty if there is no credit.
	Credit string
	// Tiers lists the credit tiers, from the highest uptime down.
	Tiers []Tier
	// Steps is the credit in steps. It is absent for another kind of credit.
	Steps *Steps
	// ProRata is how many times the price of the excess downtime is credited, or 0 for another kind of credit.
	ProRata quantity.Ratio
	// Cap is the largest credit, as a share of the month's price.
	Cap quantity.Ratio
	// Floor is the amount of money up to which no credit is issued.
	Floor quantity.Ratio
}

// Tier is the credit for a month whose uptime is below a figure.
type Tier struct {
	// Below is the uptime under which the tier applies.
	Below quantity.Ratio
	// Credit is a share of the month's price.
	Credit quantity.Ratio
}

// Steps is a credit for each length of downtime, or part of it.
type Steps struct {
	// After is the month's downtime that earns no credit. It is absent if that is what the target allows.
	After *time.Duration
	// Length is the downtime that earns one step.
	Length time.Duration
	// Credit is the share of the month's price for each step.
	Credit quantity.Ratio
}

// Allowance is the bytes or requests that each billing month's price includes.
type Allowance struct {
	// Of is what counts: requests, or else the bytes that go out, in or both.
	Of clause.Metered
	// Pooled says whether the allowance is shared by the contract's services.
	Pooled bool
	// Included is the number of bytes or requests that the price includes.
	Included int64
	// Per is the number of bytes or requests that a band's price is for.
	Per int64
	// RoundsUp says whether a part of that unit is charged as a whole.
	RoundsUp bool
	// Bands lists the prices of further use, in order.
	Bands []Band
	// ThenBandwidth is the maximum bandwidth once the allowance is used. It may be absent.
	ThenBandwidth *quantity.Bandwidth
	// ThenThroughput is the maximum throughput once the allowance is used. It may be absent.
	ThenThroughput *quantity.Throughput
}

// Band is the price of a part of the use beyond an allowance.
type Band struct {
	// Next is the size of the band in bytes or requests, or 0 for all the rest.
	Next int64
	// Price is what one unit costs in the band.
	Price quantity.Ratio
}

// CommittedRate is percentile billing.
type CommittedRate struct {
	// Bandwidth is the rate that the month's price includes.
	Bandwidth quantity.Bandwidth
	// Percentile is the percentile of the month's 5-minute samples that is billed.
	Percentile quantity.Ratio
	// Price is what each unit above the committed rate costs for a month.
	Price quantity.Ratio
	// Per is that unit.
	Per quantity.Bandwidth
	// RoundsUp says whether a part of the unit is charged as a whole.
	RoundsUp bool
}
