// Package clause defines the commercial terms of a contract that are settled month by month: its price, monthly
// uptime with its credits, usage allowances and committed rates. Contracts, generated files and the ledger all hold
// these same types. Amounts of money are exact, and in the contract's currency.
package clause

import (
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Seconds is a length of time in whole seconds.
type Seconds int64

// Duration returns the length as a time.Duration.
func (s Seconds) Duration() time.Duration { return time.Duration(s) * time.Second }

// Price holds a contract's own price terms. The zero Price leaves everything to a rate card.
type Price struct {
	// Currency is an ISO 4217 code. Default: the rate card's.
	Currency string `json:"currency,omitempty"`
	// Monthly is the negotiated price of the whole contract for a billing month. It replaces every rate and fee of a
	// rate card. Default: nil, for a contract that a rate card prices.
	Monthly *quantity.Ratio `json:"monthly,omitempty"`
	// SetupFee is charged once for the whole contract. It replaces a rate card's setup fees. Default: nil.
	SetupFee *quantity.Ratio `json:"setupFee,omitempty"`
	// Discount is the share that is taken off the recurring price. Default: 0.
	Discount quantity.Ratio `json:"discount,omitzero"`
	// Tax is the share that is added to the sum of all charges and credits. Default: 0.
	Tax quantity.Ratio `json:"tax,omitzero"`
	// YearlyRise is the share by which the recurring price rises on each anniversary of the first day. Rises are
	// compounded. Default: 0.
	YearlyRise quantity.Ratio `json:"yearlyRise,omitzero"`
	// AsOf is a day on which the price is as stated. Only later anniversaries raise it. Default: the first day.
	AsOf calendar.Date `json:"asOf,omitzero"`
}
