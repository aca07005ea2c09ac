package config

import "example.com/esla/model/quantity"

// Reports is the schedule of reports, with the objectives that they report on.
type Reports struct {
	Header
	Mail Mail `json:"mail"`
	// Rates is nil if the farm has no rate card.
	Rates    *RateCard         `json:"rates"`
	Services []ReportedService `json:"services"`
}

// ReportedService has the reports and objectives of one service.
type ReportedService struct {
	ServiceID
	Customer string `json:"customer"`
	Provider string `json:"provider"`
	// Sender is the address that its reports are from.
	Sender  string          `json:"sender"`
	Weight  quantity.Ratio  `json:"weight"`
	Credit  Credit          `json:"credit,omitzero"`
	Backup  *Backup         `json:"backup,omitempty"`
	Reports []Report        `json:"reports"`
	Levels  []ReportedLevel `json:"levels"`
}

// Mail is an SMTP server, or zero.
type Mail struct {
	Server string `json:"server,omitempty"`
	// Security is starttls, tls or none.
	Security     string `json:"security,omitempty"`
	User         string `json:"user,omitempty"`
	PasswordFile string `json:"passwordFile,omitempty"`
	Authority    string `json:"authority,omitempty"`
}

// RateCard has prices for an hour or, if Monthly, a calendar month.
type RateCard struct {
	Currency   string                    `json:"currency"`
	Monthly    bool                      `json:"monthly,omitzero"`
	SetupFee   quantity.Ratio            `json:"setupFee,omitzero"`
	ServiceFee quantity.Ratio            `json:"serviceFee,omitzero"`
	Bandwidth  Rate[quantity.Bandwidth]  `json:"bandwidth,omitzero"`
	Throughput Rate[quantity.Throughput] `json:"throughput,omitzero"`
	Storage    Rate[quantity.Size]       `json:"storage,omitzero"`
	Reserve    quantity.Ratio            `json:"reserve,omitzero"`
	// InBits says that the farm writes its bandwidths in bits.
	InBits bool `json:"inBits,omitzero"`
}

// Rate is the price of a unit.
type Rate[Unit ~int64] struct {
	Price quantity.Ratio `json:"price"`
	Per   Unit           `json:"per"`
}

// Credit is what a customer gets back for the provider's violations.
type Credit struct {
	Each    quantity.Ratio `json:"each"`
	PerHour quantity.Ratio `json:"perHour"`
	// Limit is a share of the service's price, or nil.
	Limit *quantity.Ratio `json:"limit,omitempty"`
}

// Backup is the rotation of a backup service.
type Backup struct {
	Frequency Duration `json:"frequency"`
	Depth     int      `json:"depth"`
}

// The types of report.
const (
	Standard     = "Standard"
	Emergency    = "Emergency"
	Modification = "Modification"
)

// Report is one recipient of one type of report.
type Report struct {
	Type      string `json:"type"`
	Recipient string `json:"recipient"`
	// Interval is zero for a Modification report, which follows each change.
	Interval Duration `json:"interval,omitzero"`
}

// ReportedLevel has the objectives of one level.
type ReportedLevel struct {
	Name       string              `json:"name"`
	Requests   quantity.Throughput `json:"guaranteedThroughput,omitzero"`
	Bandwidth  Availability        `json:"bandwidthAvailability,omitzero"`
	Throughput Availability        `json:"throughputAvailability,omitzero"`
	Storage    quantity.Size       `json:"storage,omitzero"`
}

// Availability judges a guarantee: it is violated when the mean score of the
// samples in a running interval is below Limit.
type Availability struct {
	RunningInterval Duration       `json:"runningInterval"`
	SampleInterval  Duration       `json:"sampleInterval"`
	Limit           quantity.Ratio `json:"limit"`
}
