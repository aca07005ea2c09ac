package clause

import "example.com/esla/model/quantity"

// Metered is what an allowance counts.
type Metered string

// What can be metered. Out is toward clients, and in is from them.
const (
	BytesOut  Metered = "out"
	BytesIn   Metered = "in"
	BytesBoth Metered = "both"
	Requests  Metered = "requests"
)

// Allowance is the bytes or requests that each billing month's price includes, and what happens beyond them. A month
// in which the contract starts or ends has the whole allowance.
type Allowance struct {
	Of Metered `json:"of"`
	// Pooled means that the allowance is the contract's. It is shared by the services that have none of their own for
	// the same thing: bytes, or requests.
	Pooled   bool  `json:"pooled,omitzero"`
	Included int64 `json:"included"`

	// Per is the number of bytes or requests that a Band's price is for.
	Per int64 `json:"per"`
	// RoundUp rounds the overage up to a whole number of Per. Default: a part is charged in proportion.
	RoundUp bool `json:"roundUp,omitzero"`
	// Bands price the overage. Each prices only the part that falls within it.
	Bands []Band `json:"bands,omitempty"`

	// In place of Bands, one of these lowers each service's maximum from when the allowance is used until the month
	// ends. The first is for an allowance of bytes, and the second for one of requests.
	ThenBandwidth  *quantity.Bandwidth  `json:"thenBandwidth,omitempty"`
	ThenThroughput *quantity.Throughput `json:"thenThroughput,omitempty"`
}

// Band is the price of a part of the overage.
type Band struct {
	// Next is the size of the band, in bytes or requests. It is 0 for the last band, which prices all the rest.
	Next  int64          `json:"next,omitzero"`
	Price quantity.Ratio `json:"price"`
}

// CommittedRate is percentile billing. A sample is the higher of the mean rates in and out over SampleLength, and a
// missing sample is 0. The month's highest samples, a share of 1 − Percentile rounded down, are dropped, and the next
// is billed.
type CommittedRate struct {
	// Bandwidth is the rate that the month's price includes.
	Bandwidth  quantity.Bandwidth `json:"bandwidth"`
	Percentile quantity.Ratio     `json:"percentile"`
	// Price is charged for each Per of the billed rate above Bandwidth.
	Price quantity.Ratio     `json:"price"`
	Per   quantity.Bandwidth `json:"per"`
	// RoundUp rounds the excess up to a whole number of Per. Default: a part is charged in proportion.
	RoundUp bool `json:"roundUp,omitzero"`
}

// SampleLength is the length of a CommittedRate's samples. They start at multiples of it, counted from midnight UTC.
const SampleLength Seconds = 5 * 60
