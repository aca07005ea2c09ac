package config

import "example.com/esla/model/quantity"

// Admission is what one dispatcher needs to decide which traffic to take.
type Admission struct {
	Header
	// MinimumConnectionBandwidth is the least that each connection of a service
	// must be left with for the service to take another.
	MinimumConnectionBandwidth quantity.Bandwidth `json:"minimumConnectionBandwidth"`
	RetryAfter                 Duration           `json:"retryAfter"`
	Services                   []AdmittedService  `json:"services"`
}

// AdmittedService has the request rates of a service, over all its dispatchers.
type AdmittedService struct {
	ServiceID
	// Weight is the work of one request, where 100 is standard.
	Weight quantity.Ratio  `json:"weight"`
	Levels []AdmittedLevel `json:"levels"`
}

// AdmittedLevel has the request rates of one level.
type AdmittedLevel struct {
	Name      string              `json:"name"`
	Guarantee quantity.Throughput `json:"guaranteedThroughput,omitzero"`
	// Maximum is nil for no limit.
	Maximum *quantity.Throughput `json:"maximumThroughput,omitempty"`
}
