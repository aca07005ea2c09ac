package config

import "example.com/esla/model/quantity"

// Reports is the content of ReportsFile: which reports to send, and the terms that reports and statements need.
type Reports struct {
	Header
	Mail Mail `json:"mail"`
	// Rates is nil if the farm has no rate card.
	Rates *RateCard `json:"rates"`
	// Services has an entry for each of the Manager's services, in the same order.
	Services []ReportedService `json:"services"`
}

// ReportedService holds one service's parties, reports, credits and availability terms.
type ReportedService struct {
	ServiceID
	// Customer and Provider are the names of the two organisations.
	Customer string `json:"customer"`
	Provider string `json:"provider"`
	// Sender is the From address of the service's reports. Default: the provider's first contact.
	Sender string `json:"sender"`
	// Weight is the work of one request, where a standard request is 100. Default: 100.
	Weight quantity.Ratio `json:"weight"`
	Credit Credit         `json:"credit,omitzero"`
	// Backup is nil unless the service is a backup.
	Backup  *Backup  `json:"backup,omitempty"`
	Reports []Report `json:"reports"`
	// Levels has an entry for each level of the service's Terms, in the same order.
	Levels []ReportedLevel `json:"levels"`
}

// Mail says which SMTP server sends the reports. If it is zero, reports are written as files.
type Mail struct {
	// Server is a host with an optional port. The default port is 587 for starttls, 465 for tls and 25 for none.
	Server string `json:"server,omitempty"`
	// Security is "starttls", "tls" or "none". Default: "starttls".
	Security string `json:"security,omitempty"`
	// User is the login name, for when ESLA_SMTP_USER does not give it.
	User string `json:"user,omitempty"`
	// PasswordFile names a file with the password, for when ESLA_SMTP_PASSWORD does not give it.
	PasswordFile string `json:"passwordFile,omitempty"`
	// Authority names a PEM file with the CA certificate to trust. Default: the system's certificates.
	Authority string `json:"authority,omitempty"`
}

// RateCard holds the farm's prices. Anything that has no price is free.
type RateCard struct {
	// Currency is the ISO 4217 code of every price.
	Currency string `json:"currency"`
	// Monthly means that recurring prices are for a calendar month. Default: they are for an hour.
	Monthly bool `json:"monthly,omitzero"`
	// SetupFee is charged once for each service.
	SetupFee quantity.Ratio `json:"setupFee,omitzero"`
	// ServiceFee is a recurring price for each service.
	ServiceFee quantity.Ratio `json:"serviceFee,omitzero"`
	// Bandwidth and Throughput are the recurring prices of a guarantee while its level is in force.
	Bandwidth  Rate[quantity.Bandwidth]  `json:"bandwidth,omitzero"`
	Throughput Rate[quantity.Throughput] `json:"throughput,omitzero"`
	// Storage is the recurring price of storage. A backup pays for each copy that is kept.
	Storage Rate[quantity.Size] `json:"storage,omitzero"`
	// Reserve is the share of the price that is charged for capacity held ready for a level that is on call
	// or has constraints. Default: 0.
	Reserve quantity.Ratio `json:"reserve,omitzero"`
	// InBits means that the farm writes its bandwidths in bits per second, so statements do too.
	InBits bool `json:"inBits,omitzero"`
}

// Rate is a unit price: Price for each Per of a resource.
type Rate[Unit ~int64] struct {
	Price quantity.Ratio `json:"price"`
	Per   Unit           `json:"per"`
}

// Credit is the service credit that a customer gets for the provider's violations, in the rate card's currency.
type Credit struct {
	// Each is the credit for each violation. Default: 0.
	Each quantity.Ratio `json:"each"`
	// PerHour is the credit for each hour that a violation lasts. Default: 0.
	PerHour quantity.Ratio `json:"perHour"`
	// Limit caps the credits in one statement, as a share of the service's price. Default: nil, for no cap.
	Limit *quantity.Ratio `json:"limit,omitempty"`
}

// Backup is the rotation of a backup service.
type Backup struct {
	// Frequency is the time between backups.
	Frequency Duration `json:"frequency"`
	// Depth is the number of backups that are kept.
	Depth int `json:"depth"`
}

// The types of report.
const (
	Standard     = "Standard"     // average usage, at a fixed interval
	Emergency    = "Emergency"    // violations
	Modification = "Modification" // changes of level
)

// Report subscribes one recipient to one type of report.
type Report struct {
	// Type is Standard, Emergency or Modification. Default: Standard.
	Type string `json:"type"`
	// Recipient is a mail address.
	Recipient string `json:"recipient"`
	// Interval is the time between Standard reports, or the shortest time between Emergency reports.
	// It is 0 for a Modification report, which follows each change. Default: 1 h.
	Interval Duration `json:"interval,omitzero"`
}

// ReportedLevel holds those of one level's terms that reports and statements need.
type ReportedLevel struct {
	Name string `json:"name"`
	// Requests is the guaranteed throughput. Default: 0.
	Requests quantity.Throughput `json:"guaranteedThroughput,omitzero"`
	// Bandwidth and Throughput say how each guarantee is judged. Each is zero if there is no such guarantee.
	Bandwidth  Availability `json:"bandwidthAvailability,omitzero"`
	Throughput Availability `json:"throughputAvailability,omitzero"`
	// Storage is the size of the hosted data, or of one backup. Default: 0.
	Storage quantity.Size `json:"storage,omitzero"`
}

// Availability says how a guarantee is judged. The guarantee is violated when the mean score of the
// samples in a running interval is below Limit.
type Availability struct {
	// RunningInterval is the rolling window over which samples are averaged.
	RunningInterval Duration `json:"runningInterval"`
	// SampleInterval is the length of one sample.
	SampleInterval Duration `json:"sampleInterval"`
	// Limit is the lowest acceptable mean score, from 0 to 1.
	Limit quantity.Ratio `json:"limit"`
}
