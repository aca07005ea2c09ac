package config

import "example.com/esla/model/quantity"

// Reports is the schedule of reports, with the objectives that they report on.
type Reports struct {
	Header
	Services []ReportedService `json:"services"`
}

// ReportedService has the reports and objectives of one service.
type ReportedService struct {
	ServiceID
	Backup  *Backup         `json:"backup,omitempty"`
	Reports []Report        `json:"reports"`
	Levels  []ReportedLevel `json:"levels"`
}

// Backup is the rotation of a backup service.
type Backup struct {
	Frequency Duration `json:"frequency"`
	Depth     int      `json:"depth"`
}

// Report is one recipient of one type of report.
type Report struct {
	// Type is Standard, Emergency or Modification.
	Type      string `json:"type"`
	Recipient string `json:"recipient"`
	// Interval is zero for a Modification report, which follows each change.
	Interval Duration `json:"interval,omitzero"`
}

// ReportedLevel has the objectives of one level.
type ReportedLevel struct {
	Name       string        `json:"name"`
	Bandwidth  Availability  `json:"bandwidthAvailability,omitzero"`
	Throughput Availability  `json:"throughputAvailability,omitzero"`
	Storage    quantity.Size `json:"storage,omitzero"`
}

// Availability judges a guarantee: it is violated when the mean score of the
// samples in a running interval is below Limit.
type Availability struct {
	RunningInterval Duration       `json:"runningInterval"`
	SampleInterval  Duration       `json:"sampleInterval"`
	Limit           quantity.Ratio `json:"limit"`
}
